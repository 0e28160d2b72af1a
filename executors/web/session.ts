import type { BrowserContext, CDPSession, Dialog, Frame, Page } from 'playwright-core';
import { type StepContext, StepError } from '../../src/contract/executor.ts';
import { type Launched, launch } from './launch.ts';
import { settingsOf } from './settings.ts';

/** The browser of one case, and where in it the case is. */
export class Session {
  readonly timeoutMs: number;
  readonly close: () => Promise<void>;
  readonly browser: BrowserContext;
  /** An `alert`, `confirm` or `prompt`. Until it is answered, its page does nothing else. */
  popup: Dialog | undefined;
  frame: Frame;
  #onPopup: (() => void) | undefined;
  /** Opened beforehand, since a page that is stuck would not let one open. */
  readonly #remotes = new WeakMap<Page, CDPSession>();

  constructor({ browser, close }: Launched, page: Page, timeoutMs: number) {
    this.browser = browser;
    this.close = close;
    this.timeoutMs = timeoutMs;
    this.frame = page.mainFrame();
    browser.setDefaultTimeout(0);
    browser.on('dialog', (dialog) => this.#notice(dialog));
  }

  get page(): Page {
    return this.frame.page();
  }

  /** Does something to the page. If that opens a popup, it goes on only when a later step has answered it. */
  async act<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
    this.checkNoPopup();
    return Promise.race([this.#nextPopup(), work()]);
  }

  /** Waits for something that must be complete, so a popup that holds it up fails the step. */
  async look<Result>(work: () => Promise<Result>, place = 'action'): Promise<Result> {
    this.checkNoPopup(place);
    const interrupted = this.#nextPopup().then(() => Promise.reject(this.#popupInTheWay(place)));
    return Promise.race([interrupted, work()]);
  }

  checkNoPopup(place = 'action'): void {
    if (this.popup) throw this.#popupInTheWay(place);
  }

  async answerPopup(answer: 'accept' | 'dismiss'): Promise<undefined> {
    const { popup } = this;
    if (!popup) throw new StepError('no popup is open', { place: 'action' });
    this.popup = undefined;
    await this.act(() => (answer === 'accept' ? popup.accept(popup.defaultValue()) : popup.dismiss()));
  }

  /** Has a signal stop a page that is loading or running a script. */
  async stopOn(signal: AbortSignal): Promise<void> {
    const { page } = this;
    if (page.isClosed()) return;
    const remote = this.#remotes.get(page) ?? (await this.browser.newCDPSession(page));
    this.#remotes.set(page, remote);
    signal.addEventListener('abort', () => {
      // Either is refused when there is nothing to stop.
      remote.send('Page.stopLoading').catch(() => {});
      remote.send('Runtime.terminateExecution').catch(() => {});
    });
  }

  #nextPopup(): Promise<undefined> {
    return new Promise((resolve) => {
      this.#onPopup = () => resolve(undefined);
    });
  }

  #popupInTheWay(place: string): StepError {
    const message = `a popup is open ("${this.popup?.message()}"); answer it with confirmPopup or cancelPopup`;
    return new StepError(message, { place });
  }

  #notice(dialog: Dialog): void {
    // WebDriver leaves a page without asking.
    if (dialog.type() === 'beforeunload') {
      dialog.accept().catch(() => {});
      return;
    }
    this.popup = dialog;
    this.#onPopup?.();
  }
}

export function sessionOf(context: StepContext): Promise<Session> {
  return context.resource('web:session', {
    scope: 'case',
    async open() {
      const settings = settingsOf(context);
      const launched = await launch(settings, context);
      const page = launched.browser.pages()[0] ?? (await launched.browser.newPage());
      return new Session(launched, page, settings.timeoutMs);
    },
    close: (session) => session.close(),
  });
}
