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

  /** Waits for work, or until it opens a popup: it then goes on only when a later step has answered that. */
  async untilPopup<Result>(work: () => Promise<Result>): Promise<Result | undefined> {
    const opened = new Promise<undefined>((resolve) => {
      this.#onPopup = () => resolve(undefined);
    });
    return Promise.race([work(), opened]);
  }

  async answerPopup(answer: 'accept' | 'dismiss'): Promise<void> {
    const { popup } = this;
    if (!popup) throw new StepError('no popup is open', { place: 'action' });
    this.popup = undefined;
    await (answer === 'accept' ? popup.accept(popup.defaultValue()) : popup.dismiss());
  }

  /** Gets ready to stop a page that is loading or running a script. */
  async prepareStop(): Promise<() => void> {
    const { page } = this;
    if (!this.#remotes.has(page) && !page.isClosed()) this.#remotes.set(page, await this.browser.newCDPSession(page));
    return () => {
      // Either is refused when there is nothing to stop.
      for (const command of ['Page.stopLoading', 'Runtime.terminateExecution'] as const) {
        this.#remotes
          .get(page)
          ?.send(command)
          .catch(() => {});
      }
    };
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
