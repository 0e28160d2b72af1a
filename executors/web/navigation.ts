import type { Page } from 'playwright-core';
import { InputError, type StepContext, StepError } from '../../src/contract/executor.ts';
import { endsWithin } from '../../src/net/deadline.ts';
import { messageOf } from '../../src/support/errors.ts';
import type { Mapping } from '../../src/values/value.ts';
import type { ActionInputs } from './input.ts';
import type { BrowserSession } from './session.ts';

/** How long the browser may take to announce a new window, or to show its own error page. */
const ANNOUNCE_TIMEOUT_MS = 3000;
const ERROR_PAGE = 'chrome-error:';

const HISTORY = new Map<string, 'goBack' | 'goForward' | 'reload'>([
  ['back', 'goBack'],
  ['forward', 'goForward'],
  ['refresh', 'reload'],
]);

export async function navigate(
  { url = '', reset }: ActionInputs['navigate'],
  session: BrowserSession,
  { signal }: StepContext,
): Promise<Mapping | undefined> {
  if (!URL.canParse(url)) {
    throw new InputError('url must be a whole address, with its scheme', ['action', 'navigate', 'url']);
  }
  if (reset && session.popup) await session.answerPopup('accept');
  if (reset) await session.browser.clearCookies();
  const { page } = session;
  session.frame = page.mainFrame();
  if (reset) await page.goto('about:blank');
  return session.act(() => load(page, () => page.goto(url, { signal })));
}

export function moveInHistory(
  name: string,
  session: BrowserSession,
  { signal }: StepContext,
): Promise<Mapping | undefined> {
  const move = historyMoveOf(name);
  const { page } = session;
  session.frame = page.mainFrame();
  return session.act(() => load(page, () => page[move]({ signal })));
}

export function historyMoveOf(name: string) {
  const move = HISTORY.get(name.toLowerCase());
  if (!move) throw new InputError('historyAction must be back, forward or refresh', ['action', 'historyAction']);
  return move;
}

/** After a failure, waits for the error page. Playwright reports earlier, and the next step must not meet the old page. */
async function load(page: Page, start: () => Promise<unknown>): Promise<Mapping | undefined> {
  const watch = new AbortController();
  const predicate = () => page.url().startsWith(ERROR_PAGE);
  const errorPage = page.waitForEvent('domcontentloaded', { predicate, signal: watch.signal }).catch(() => {});
  try {
    await start();
    return undefined;
  } catch (error) {
    const [, code, url] = /net::(\w+)(?: at (\S+))?/.exec(messageOf(error)) ?? [];
    if (code === undefined || code === 'ERR_ABORTED') throw error;
    await endsWithin(ANNOUNCE_TIMEOUT_MS, errorPage);
    // An error status without a body is still the server's answer.
    if (code !== 'ERR_HTTP_RESPONSE_CODE_FAILURE') throw error;
    return url ? { url } : undefined;
  } finally {
    watch.abort();
  }
}

export async function nextWindow(_: boolean, session: BrowserSession, { signal }: StepContext): Promise<undefined> {
  const { browser, page } = session;
  // A window that the last step opened may not have been announced yet.
  if (browser.pages().every((other) => other === page)) {
    await browser.waitForEvent('page', { timeout: ANNOUNCE_TIMEOUT_MS, signal }).catch(() => signal.throwIfAborted());
  }
  const pages = browser.pages();
  const next = pages[(pages.indexOf(page) + 1) % pages.length];
  if (!next || next === page) throw new StepError('there is no other window', { place: ['action', 'nextWindow'] });
  session.frame = next.mainFrame();
  await session.act(() => next.bringToFront());
}
