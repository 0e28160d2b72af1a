import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, type StepContext, StepError } from '../../src/contract/executor.ts';
import { messageOf } from '../../src/values/errors.ts';
import { statOf } from '../../src/values/glob.ts';
import { passwordsIn } from '../../src/values/passwords.ts';
import { fromPlain } from '../../src/values/plain.ts';
import type { Mapping } from '../../src/values/value.ts';
import { findAll, findOne, type Target } from './elements.ts';
import type { Action, Aimed } from './input.ts';
import { keyNamed } from './keys.ts';
import type { Session } from './session.ts';

type Written = Required<Action>;
/** Gives what it adds to the result. */
type Handler<Name extends keyof Written> = (
  written: Written[Name],
  session: Session,
  context: StepContext,
) => Promise<Mapping | undefined>;

const HISTORY = new Map<string, 'goBack' | 'goForward' | 'reload'>([
  ['back', 'goBack'],
  ['forward', 'goForward'],
  ['refresh', 'reload'],
]);

const HANDLERS: { [Name in keyof Written]: Handler<Name> } = {
  click: onElement('click', ({ element, options }) => element.click(options)),
  fill,
  find: (find, { frame }) => findAll(frame, find),
  navigate,
  wait: (seconds, _, { signal }) => sleep(seconds * 1000, undefined, { signal }),
  confirmPopup: async (_, session) => void (await session.answerPopup('accept')),
  cancelPopup: async (_, session) => void (await session.answerPopup('dismiss')),
  select: onElement('select', ({ element, options }, { text }) => element.selectOption({ label: text }, options)),
  uploadFile: onElement('uploadFile', ({ element, options }, { files = [] }, _, context) =>
    element.setInputFiles(uploadsOf(files, context), options),
  ),
  selectFrame: onElement('selectFrame', async ({ element, options }, _, session) => {
    const frame = await (await element.elementHandle(options))?.contentFrame();
    if (!frame) throw new StepError('this element is no frame', { place: ['action', 'selectFrame', 'find'] });
    session.frame = frame;
  }),
  async selectRootFrame(_, session) {
    session.frame = session.frame.parentFrame() ?? session.page.mainFrame();
    return undefined;
  },
  nextWindow,
  async historyAction(name, session, { signal }) {
    const move = historyMoveOf(name);
    session.frame = session.page.mainFrame();
    await session.page[move]({ signal });
    return undefined;
  },
  async execute({ command, args = [] }, { frame }) {
    const returned = await frame.evaluate(`(function () {\n${command}\n}).apply(window, ${JSON.stringify(args)})`);
    return { value: fromPlain(returned) ?? '' };
  },
};

export function perform<Name extends keyof Written>(
  name: Name,
  written: Written[Name],
  session: Session,
  context: StepContext,
) {
  return HANDLERS[name](written, session, context);
}

export function historyMoveOf(name: string) {
  const move = HISTORY.get(name.toLowerCase());
  if (!move) throw new InputError('historyAction must be back, forward or refresh', ['action', 'historyAction']);
  return move;
}

function onElement<Name extends 'click' | 'select' | 'uploadFile' | 'selectFrame'>(
  name: Name,
  act: (target: Target, written: Written[Name], session: Session, context: StepContext) => Promise<unknown>,
): Handler<Name> {
  return async (written, session, context) => {
    await act(await findOne(session.frame, written, ['action', name], context.signal), written, session, context);
    return pauseAfter(written, context);
  };
}

async function pauseAfter({ wait }: Aimed, { signal }: StepContext): Promise<undefined> {
  return wait ? sleep(wait * 1000, undefined, { signal }) : undefined;
}

async function fill(fields: Written['fill'], session: Session, context: StepContext): Promise<undefined> {
  for (const [index, field] of fields.entries()) {
    const path = ['action', 'fill', index];
    const key = field.key && keyNamed(field.key, [...path, 'key']);
    const { element, options } = await findOne(session.frame, field, path, context.signal);
    const { text = '' } = field;
    if ((await element.getAttribute('type', options)) === 'password')
      passwordsIn(text, 'password').forEach(context.hide);
    await focusAtEnd({ element, options });
    await session.page.keyboard.type(text);
    if (key) await element.press(key, options);
    await pauseAfter(field, context);
  }
}

/** Keys go wherever the focus is, so an element that does not take it must not pass for filled. */
async function focusAtEnd({ element, options }: Target): Promise<void> {
  await element.waitFor(options);
  const hasFocus = await element.evaluate((node) => {
    const isActive = () => node.getRootNode().activeElement === node;
    if (isActive()) return true;
    node.focus();
    node.ownerDocument.getSelection().modify('move', 'forward', 'documentboundary');
    return isActive() || node.localName === 'body';
  });
  if (!hasFocus) throw new Error('the element is disabled or takes no keys');
}

async function navigate(
  { url = '', reset }: Written['navigate'],
  session: Session,
  context: StepContext,
): Promise<undefined> {
  if (!URL.canParse(url))
    throw new InputError('url must be a whole address, with its scheme', ['action', 'navigate', 'url']);
  if (reset && session.popup) await session.answerPopup('accept');
  if (reset) await session.browser.clearCookies();
  const { page } = session;
  session.frame = page.mainFrame();
  if (reset) await page.goto('about:blank');
  await page.goto(url, { signal: context.signal }).catch((error: unknown) => {
    // An error status without a body is still the server's answer.
    if (!messageOf(error).includes('ERR_HTTP_RESPONSE_CODE_FAILURE')) throw error;
  });
}

async function nextWindow(_: boolean, session: Session, { signal }: StepContext): Promise<undefined> {
  const { browser, page } = session;
  const hasOther = () => browser.pages().some((other) => other !== page);
  // A window that the last step opened may not have been announced yet.
  if (!hasOther()) await browser.waitForEvent('page', { timeout: 3000, signal }).catch(() => signal.throwIfAborted());
  const pages = browser.pages();
  const next = pages[(pages.indexOf(page) + 1) % pages.length];
  if (!next || next === page) throw new StepError('there is no other window', { place: ['action', 'nextWindow'] });
  session.frame = next.mainFrame();
  await next.bringToFront();
}

function uploadsOf(files: readonly string[], { workdir, cwd }: StepContext): string[] {
  return files.map((file, index) => {
    const path = [resolve(workdir, file), resolve(cwd, file)].find((candidate) => statOf(candidate)?.isFile());
    if (!path) throw new InputError(`there is no file ${file}`, ['action', 'uploadFile', 'files', index]);
    return path;
  });
}
