import { defineExecutor, InputError, type StepContext, StepError } from '../../src/contract/executor.ts';
import { within } from '../../src/net/deadline.ts';
import { perform } from './actions.ts';
import { describeFailure } from './failure.ts';
import { ACTION_NAMES, type Action, inputSchema, type WebInput } from './input.ts';
import { keyNamed } from './keys.ts';
import { historyMoveOf } from './navigation.ts';
import { describePage, saveScreenshot } from './page.ts';
import { type BrowserSession, openBrowserSession } from './session.ts';

type ActionName = keyof Action;

const NOTHING_FOUND = { find: 0, html: '', text: '', value: '' };

export default defineExecutor<WebInput>({
  name: 'web',
  description: 'Does one thing in a browser, which the steps of a case share.',
  input: inputSchema,
  defaultAssertions: [],
  resultFields: [...Object.keys(NOTHING_FOUND), 'title', 'url', 'popup', 'timeseconds'],
  peers: () => ['playwright-core'],

  inspect({ action = {} }, context) {
    chooseAction(action, context);
    if (action.historyAction) historyMoveOf(action.historyAction);
    for (const [index, { key }] of (action.fill ?? []).entries()) {
      if (key) keyNamed(key, ['action', 'fill', index, 'key']);
    }
  },

  async run(input, context) {
    const name = input.action && chooseAction(input.action, context);
    const session = await openBrowserSession(context);
    const started = performance.now();
    context.explain(() => [`the browser is at ${session.page.url()}`]);
    const limits = { signal: context.signal, timeoutMs: context.hasTimeout || name === 'wait' ? 0 : session.timeoutMs };
    try {
      const result = await within(limits, (signal) => performStep(name, input, session, { ...context, signal }));
      return { ...result, timeseconds: (performance.now() - started) / 1000 };
    } catch (error) {
      if (error instanceof InputError || error instanceof StepError) throw error;
      throw new StepError(`${name ?? 'web'}: ${describeFailure(error)}`, { place: name && ['action', name] });
    }
  },
});

function chooseAction(action: Action, { warn }: Pick<StepContext, 'warn'>): ActionName | undefined {
  const written = ACTION_NAMES.filter((name) => action[name] !== undefined);
  if (written.length === 0) throw new InputError(`action needs one of ${ACTION_NAMES.join(', ')}`, 'action');
  const [chosen, ...others] = written.filter((name) => action[name] !== false && action[name] !== 0);
  for (const other of others) warn(`${other} is not done, since a step has one action`, ['action', other]);
  return chosen;
}

async function performStep(
  name: ActionName | undefined,
  input: WebInput,
  session: BrowserSession,
  context: StepContext,
) {
  const { action = {}, screenshot } = input;
  const mayMeetPopup = name === undefined || /^wait|Popup$/.test(name) || action.navigate?.reset;
  if (!mayMeetPopup) session.checkNoPopup();
  if (!session.popup) await session.act(() => session.stopOn(context.signal));

  const written = name && action[name];
  const found = name && written !== undefined ? await perform(name, written, session, context) : undefined;
  const page = session.popup ? undefined : await session.act(() => describePage(session, context));
  if (screenshot) await saveScreenshot(screenshot, session, context);
  return { ...NOTHING_FOUND, title: '', url: '', ...page, ...found, popup: session.popup?.message() ?? '' };
}
