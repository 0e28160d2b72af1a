import type { BrowserContext, CDPSession, Dialog, Frame, Page } from 'playwright-core';
import { type StepContext, StepError } from '../../src/contract/executor.ts';
import { type Launched, launch } from './launch.ts';
import { readSettings } from './settings.ts';

/** The browser of one case, and where in it the case is. */
export class BrowserSession {
  readonly timeoutMs: number;
  readonly close: () => Promise<void>;
  readonly browser: BrowserContext;
  /** An `alert`, `confirm` or `prompt`. Until it is answered, its page does nothing else. */
  popup: Dialog | undefined;
  frame: Frame;
  #onPopup: (() => void) | undefined;
  /** Each page's DevTools session is opened before it is needed, since a page that is stuck would not let one open. */
  readonly #devTools = new WeakMap<Page, CDPSession>();

  constructor({ browser, close }: Launched, page: Page, timeoutMs: number) {
    this.browser = browser;
    this.close = close;
    this.timeoutMs = timeoutMs;
    this.frame = page.mainFrame();
    browser.setDefaultTimeout(0);
    browser.on('dialog', (dialog) => this.#onDialog(dialog));
  }

  get page(): Page {
    return this.frame.page();
  }

  /** Does something to the page. If a popup opens, this returns at once; the work goes on when a later step answers it. */
  async act<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
    this.checkNoPopup();
    return Promise.race([this.#nextPopup(), work()]);
  }

  /** Waits for something that must be complete, so a popup that holds it up fails the step. */
  async look<Result>(work: () => Promise<Result>, place = 'action'): Promise<Result> {
    this.checkNoPopup(place);
    const interrupted = this.#nextPopup().then(() => Promise.reject(this.#openPopupError(place)));
    return Promise.race([interrupted, work()]);
  }

  checkNoPopup(place = 'action'): void {
    if (this.popup) throw this.#openPopupError(place);
  }

  async answerPopup(answer: 'accept' | 'dismiss'): Promise<undefined> {
    const { popup } = this;
    if (!popup) throw new StepError('no popup is open', { place: 'action' });
    this.popup = undefined;
    await this.act(() => (answer === 'accept' ? popup.accept(popup.defaultValue()) : popup.dismiss()));
  }

  /** When the signal fires, stops the page if it is loading or running a script. */
  async stopOn(signal: AbortSignal): Promise<void> {
    const { page } = this;
    if (page.isClosed()) return;
    const devTools = this.#devTools.get(page) ?? (await this.browser.newCDPSession(page));
    this.#devTools.set(page, devTools);
    signal.addEventListener('abort', () => {
      // The browser refuses either command when there is nothing to stop.
      devTools.send('Page.stopLoading').catch(() => {});
      devTools.send('Runtime.terminateExecution').catch(() => {});
    });
  }

  #nextPopup(): Promise<undefined> {
    return new Promise((resolve) => {
      this.#onPopup = () => resolve(undefined);
    });
  }

  #openPopupError(place: string): StepError {
    const message = `a popup is open ("${this.popup?.message()}"); answer it with confirmPopup or cancelPopup`;
    return new StepError(message, { place });
  }

  #onDialog(dialog: Dialog): void {
    // WebDriver leaves a page without asking.
    if (dialog.type() === 'beforeunload') {
      dialog.accept().catch(() => {});
      return;
    }
    this.popup = dialog;
    this.#onPopup?.();
  }
}

export function openBrowserSession(context: StepContext): Promise<BrowserSession> {
  return context.resource('web:session', {
    scope: 'case',
    async open() {
      const settings = readSettings(context);
      const launched = await launch(settings, context);
      const page = launched.browser.pages()[0] ?? (await launched.browser.newPage());
      return new BrowserSession(launched, page, settings.timeoutMs);
    },
    close: (session) => session.close(),
  });
}
