import { CheckFailure, defineExecutor, InputError, type StepContext } from '../../src/contract/executor.ts';
import { callData } from '../../src/mock/calls/call.ts';
import { ensureTrace } from '../../src/mock/resources.ts';
import { dataAtKey, dataInFile, readStepData, type StepData } from '../../src/mock/step-data.ts';
import { DURATION, parseDuration } from '../../src/values/duration.ts';
import { mappingOf } from '../../src/values/value.ts';
import { explainAbsence, noteOnBan, warningOnBan } from './absence.ts';
import { type Expectation, isBan, readExpectations } from './expectation.ts';
import { type CallsInput, expectSchema, inputSchema } from './input.ts';
import { fetchSurroundings, openRecordedCalls, readCollectorUrl } from './recorded-calls.ts';
import { diagramOf, headlineOf, listsOf } from './report.ts';
import { awaitJudgement } from './wait.ts';

const DEFAULT_DURATIONS = { within: '2s', quiet: '250ms' };
const POLL_MS = { own: 10, remote: 50 };
/** From here on, a bare `max_duration` was more likely meant as milliseconds than as seconds. */
const DOUBTFUL_DURATION_MS = 10_000;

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
    remarkOnLaxChecks(expectations, input, data, context);
    const bans = expectations.filter(isBan);
    const waitOptions = {
      ...readDurations(input),
      waitsItOut: input.within !== undefined && (bans.length > 0 || expectations.length === 0),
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
    const { holds, misses, calls, groups } = judgement;
    const missed = misses.map(({ expectation }) => expectation);
    const around = await fetchSurroundings(trace, input, context);
    const hints = missed.flatMap((expectation) => explainAbsence(expectation, around, groups) ?? []);
    context.attach('calls', () => diagramOf(judgement));
    context.explain(() => [...listsOf(expectations, judgement), ...hints]);
    if (!holds) throw new CheckFailure(headlineOf(judgement), missed[0] ? data.placeOf(missed[0].path) : 'exact');

    for (const ban of bans) {
      const warning = warningOnBan(ban, judgement, around);
      const note = warning ? undefined : noteOnBan(ban, judgement, around);
      if (warning) context.warn(warning, data.placeOf(ban.path));
      if (note) context.note(note, data.placeOf(ban.path));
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

function remarkOnLaxChecks(
  expectations: Expectation[],
  { exact }: CallsInput,
  data: StepData,
  context: StepContext,
): void {
  if (expectations.length === 0 && !exact && context.assertedPaths().length === 0) {
    context.warn('an empty list holds whatever was called; add "exact: true" to forbid all calls', data.placeOf([]));
  }
  for (const { path, hasBareDuration, maxDurationMs = 0 } of expectations) {
    if (!hasBareDuration || maxDurationMs < DOUBTFUL_DURATION_MS) continue;
    const number = maxDurationMs / 1000;
    context.note(
      `this is ${number} seconds; for milliseconds, write ${number}ms`,
      data.placeOf([...path, 'max_duration']),
    );
  }
}

function readDurations(input: CallsInput): { withinMs: number; quietMs: number } {
  const read = (key: keyof typeof DEFAULT_DURATIONS) => {
    const milliseconds = parseDuration(input[key] ?? DEFAULT_DURATIONS[key]);
    if (milliseconds === undefined) throw new InputError(`${key} must be ${DURATION}`, key);
    return milliseconds;
  };
  return { withinMs: read('within'), quietMs: read('quiet') };
}
