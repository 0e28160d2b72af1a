import { CheckFailure, defineExecutor, InputError, type StepContext } from '../../src/contract/executor.ts';
import { callData } from '../../src/mock/calls/call.ts';
import { ensureCollector, ensureTrace } from '../../src/mock/resources.ts';
import { dataAtKey, dataInFile, readStepData, type StepData } from '../../src/mock/step-data.ts';
import { DURATION, parseDuration } from '../../src/values/duration.ts';
import { mappingOf } from '../../src/values/value.ts';
import { explainAbsence } from './absence.ts';
import { readExpectations } from './expectation.ts';
import { type CallsInput, expectSchema, inputSchema } from './input.ts';
import { openRecordedCalls, readCollectorUrl } from './recorded-calls.ts';
import { diagramOf, headlineOf, listsOf } from './report.ts';
import { awaitJudgement } from './wait.ts';

const DEFAULT_DURATIONS = { within: '2s', quiet: '250ms' };
const POLL_MS = { own: 10, remote: 50 };

export default defineExecutor<CallsInput>({
  name: 'calls',
  description: 'Checks the calls that services made for the traced requests of this case.',
  input: inputSchema,
  defaultAssertions: [],
  resultFields: ['calls', 'groups', 'instance'],

  inspect(known) {
    readDurations(known);
    readCollectorUrl(known);
    if (known.expect !== undefined) readStepData(dataAtKey('expect', known.expect), readExpectations);
  },

  async run(input, context) {
    const data = loadExpected(input, context);
    const expectations = readStepData(data, readExpectations);
    const requirements = { expectations, isOrdered: input.ordered === true, isExact: input.exact === true };
    const waitOptions = {
      ...readDurations(input),
      pollMs: POLL_MS[input.collector ? 'remote' : 'own'],
      signal: context.signal,
    };
    const trace = await ensureTrace(context);
    if (!trace.hasSent)
      throw new InputError('no request of this case was traced: give an earlier http step "trace: true"');

    const judgement = await awaitJudgement(
      requirements,
      await openRecordedCalls(trace.instance, input, context),
      waitOptions,
    );
    const collector = await ensureCollector(context);
    const { holds, misses, calls, groups } = judgement;
    const missed = misses.map(({ expectation }) => expectation);
    const hints = missed.flatMap((expectation) => explainAbsence(expectation, trace, collector) ?? []);
    context.attach('calls', () => diagramOf(judgement));
    context.explain(() => [...listsOf(expectations, judgement), ...hints]);
    if (!holds) throw new CheckFailure(headlineOf(judgement), missed[0] ? data.placeOf(missed[0].path) : 'exact');

    for (const forbidden of expectations.filter(({ times }) => times === 0)) {
      const hint = explainAbsence(forbidden, trace, collector);
      if (hint) context.warn(hint, data.placeOf(forbidden.path));
    }
    return { calls: calls.map(callData), groups: mappingOf(groups), instance: trace.instance };
  },
});

function loadExpected({ expect, file }: CallsInput, context: StepContext): StepData {
  if (expect !== undefined && file !== undefined) throw new InputError('give "expect" or "file", not both', 'file');
  if (file !== undefined) return dataInFile(file, expectSchema, context);
  if (expect === undefined) throw new InputError('this calls step needs "expect" or "file"');
  return dataAtKey('expect', expect);
}

function readDurations(input: CallsInput): { withinMs: number; quietMs: number } {
  const read = (key: keyof typeof DEFAULT_DURATIONS) => {
    const milliseconds = parseDuration(input[key] ?? DEFAULT_DURATIONS[key]);
    if (milliseconds === undefined) throw new InputError(`${key} must be ${DURATION}`, key);
    return milliseconds;
  };
  return { withinMs: read('within'), quietMs: read('quiet') };
}
