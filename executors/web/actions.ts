import { type StepContext, StepError } from '../../src/contract/executor.ts';
import { fromPlain } from '../../src/values/plain.ts';
import type { Mapping } from '../../src/values/value.ts';
import { findAll, findOne, pause, type Target } from './elements.ts';
import { fill } from './fill.ts';
import type { ActionInputs } from './input.ts';
import { moveInHistory, navigate, nextWindow } from './navigation.ts';
import type { BrowserSession } from './session.ts';
import { findUpload } from './uploads.ts';

/** Performs one action, and gives what that adds to the result. Each wait on the page goes through the session's `act` or `look`. */
type Handler<Name extends keyof ActionInputs> = (
  written: ActionInputs[Name],
  session: BrowserSession,
  context: StepContext,
) => Promise<Mapping | undefined>;

const HANDLERS: { [Name in keyof ActionInputs]: Handler<Name> } = {
  click: onElement('click', (target, _, session) => click(target, session)),
  fill,
  find: (find, session, { signal }) => session.look(() => findAll(session.frame, find, signal)),
  navigate,
  wait: (seconds, _, context) => pause(seconds, context),
  confirmPopup: (_, session) => session.answerPopup('accept'),
  cancelPopup: (_, session) => session.answerPopup('dismiss'),
  select: onElement('select', ({ element, options }, { text }, session) =>
    session.act(() => element.selectOption({ label: text }, options)),
  ),
  uploadFile: onElement('uploadFile', ({ element, options }, { files = [] }, session, context) => {
    const paths = files.map((file, index) => findUpload(file, ['action', 'uploadFile', 'files', index], context));
    return session.act(() => element.setInputFiles(paths, options));
  }),
  selectFrame: onElement('selectFrame', async ({ element, options }, _, session) => {
    const frame = await session.look(async () => (await element.elementHandle(options))?.contentFrame());
    if (!frame) throw new StepError('this element is no frame', { place: ['action', 'selectFrame', 'find'] });
    session.frame = frame;
  }),
  async selectRootFrame(_, session) {
    session.frame = session.frame.parentFrame() ?? session.page.mainFrame();
    return undefined;
  },
  nextWindow,
  historyAction: moveInHistory,
  async execute({ command, args = [] }, session) {
    const script = `(function () {\n${command}\n}).apply(window, ${JSON.stringify(args)})`;
    return { value: fromPlain(await session.act(() => session.frame.evaluate(script))) ?? '' };
  },
};

export function perform<Name extends keyof ActionInputs>(
  name: Name,
  written: ActionInputs[Name],
  session: BrowserSession,
  context: StepContext,
) {
  return HANDLERS[name](written, session, context);
}

function onElement<Name extends 'click' | 'select' | 'uploadFile' | 'selectFrame'>(
  name: Name,
  act: (target: Target, written: ActionInputs[Name], session: BrowserSession, context: StepContext) => Promise<unknown>,
): Handler<Name> {
  return async (written, session, context) => {
    const target = await session.look(() => findOne(session.frame, written, ['action', name], context.signal));
    await act(target, written, session, context);
    return pause(written.wait, context);
  };
}

async function click({ element, options }: Target, session: BrowserSession): Promise<void> {
  const index = await session.look(() => element.evaluate(indexInDropDown, undefined, options));
  if (index !== undefined) {
    // As in WebDriver, a click chooses an option although its list is closed.
    await session.act(() => element.locator('xpath=ancestor::select').selectOption({ index }, options));
    return;
  }
  // Wait apart from the click, so that a popup that opens before the element shows fails the step.
  await session.look(() => element.waitFor(options));
  await session.act(() => element.click(options));
}

/** Runs in the page. */
function indexInDropDown(node: { index?: number; closest(selector: string): { size: number } | null }) {
  const list = node.closest('select:not([multiple])');
  return list && list.size <= 1 ? node.index : undefined;
}
