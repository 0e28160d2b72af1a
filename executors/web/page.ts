import { resolve } from 'node:path';
import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { writeWhole } from '../../src/files/write.ts';
import { describeFileError, messageOf } from '../../src/support/errors.ts';
import type { Mapping } from '../../src/values/value.ts';
import type { BrowserSession } from './session.ts';

/** Playwright's `title()` makes one up for a page that is being left. An element named "title" hides `document.title`. */
const TITLE = "Reflect.get(Document.prototype, 'title', document)";

/** Reads from a page, and tries again if the browser goes to another page meanwhile. */
export async function acrossNavigations<Result>(read: () => Promise<Result>, signal: AbortSignal): Promise<Result> {
  for (;;) {
    signal.throwIfAborted();
    try {
      return await read();
    } catch (error) {
      if (!messageOf(error).includes('Execution context was destroyed')) throw error;
    }
  }
}

/** An action may have closed its own window, or led to a page that is still loading. */
export async function describePage(session: BrowserSession, { signal }: StepContext): Promise<Mapping | undefined> {
  const { page } = session;
  const read = async () => {
    if (session.frame.isDetached()) session.frame = page.mainFrame();
    await session.frame.waitForLoadState('load', { signal });
    return { title: await page.evaluate<string>(TITLE), url: page.url() };
  };
  try {
    return await acrossNavigations(read, signal);
  } catch (error) {
    if (page.isClosed() && session.browser.pages().length > 0) return undefined;
    throw error;
  }
}

export async function saveScreenshot(path: string, session: BrowserSession, { cwd, signal, attach }: StepContext) {
  const type = /\.jpe?g$/i.test(path) ? 'jpeg' : 'png';
  const picture = await session.look(() => session.page.screenshot({ type, signal }), 'screenshot');
  try {
    writeWhole(resolve(cwd, path), picture);
  } catch (error) {
    throw new InputError(`cannot write ${path}: ${describeFileError(error)}`, 'screenshot');
  }
  attach('screenshot', () => ({ path }));
}
