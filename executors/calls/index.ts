import { CheckFailure, defineExecutor, InputError, type StepContext } from '../../src/contract/executor.ts';
import { callData } from '../../src/mock/calls/call.ts';
import { ensureCollector, ensureTrace } from '../../src/mock/resources.ts';
import { dataAtKey, dataInFile, readStepData, type StepData } from '../../src/mock/step-data.ts';
import { DURATION, parseDuration } from '../../src/values/duration.ts';
import { mappingOf } from '../../src/values/value.ts';
import { doubtAbout } from './doubts.ts';
import { readExpectations } from './expectation.ts';
import { type CallsInput, expectSchema, inputSchema } from './input.ts';
import { diagramOf, headlineOf, listsOf } from './report.ts';
import { collectorUrlOf, openSource } from './source.ts';
import { awaitJudgement } from './wait.ts';

const DEFAULT_TIMES = { within: '2s', quiet: '250ms' };
const POLL_MS = { own: 10, remote: 50 };

export default defineExecutor<CallsInput>({
  name: 'calls',
  description: 'Checks the calls that services made for the traced requests of this case.',
  input: inputSchema,
  defaultAssertions: [],
  resultKeys: ['calls', 'groups', 'instance'],

  inspect(known) {
    timesOf(known);
    collectorUrlOf(known);
    if (known.expect !== undefined) readStepData(dataAtKey('expect', known.expect), readExpectations);
  },

  async run(input, context) {
    const data = expectedIn(input, context);
    const expectations = readStepData(data, readExpectations);
    const claims = { expectations, isOrdered: input.ordered === true, isExact: input.exact === true };
    const patience = { ...timesOf(input), pollMs: POLL_MS[input.collector ? 'remote' : 'own'], signal: context.signal };
    const trace = await ensureTrace(context);
    if (!trace.hasSent)
      throw new InputError('no request of this case was traced: give an earlier http step "trace: true"');

    const judgement = await awaitJudgement(claims, await openSource(trace.instance, input, context), patience);
    const collector = await ensureCollector(context);
    const { holds, misses, calls, groups } = judgement;
    const missed = misses.map(({ expectation }) => expectation);
    const doubts = missed.flatMap((expectation) => doubtAbout(expectation, trace, collector) ?? []);
    context.attach('calls', () => diagramOf(judgement));
    context.explain(() => [...listsOf(expectations, judgement), ...doubts]);
    if (!holds) throw new CheckFailure(headlineOf(judgement), missed[0] ? data.placeOf(missed[0].path) : 'exact');

    for (const forbidden of expectations.filter(({ times }) => times === 0)) {
      const doubt = doubtAbout(forbidden, trace, collector);
      if (doubt) context.warn(doubt, data.placeOf(forbidden.path));
    }
    return { calls: calls.map(callData), groups: mappingOf(groups), instance: trace.instance };
  },
});

function expectedIn({ expect, file }: CallsInput, context: StepContext): StepData {
  if (expect !== undefined && file !== undefined) throw new InputError('give "expect" or "file", not both', 'file');
  if (file !== undefined) return dataInFile(file, expectSchema, context);
  if (expect === undefined) throw new InputError('this calls step needs "expect" or "file"');
  return dataAtKey('expect', expect);
}

function timesOf(input: CallsInput): { withinMs: number; quietMs: number } {
  const read = (key: keyof typeof DEFAULT_TIMES) => {
    const milliseconds = parseDuration(input[key] ?? DEFAULT_TIMES[key]);
    if (milliseconds === undefined) throw new InputError(`${key} must be ${DURATION}`, key);
    return milliseconds;
  };
  return { withinMs: read('within'), quietMs: read('quiet') };
}
