import { setMaxListeners } from 'node:events';
import { APP_IN_PROCESS } from '../contract/host.ts';
import type { Reporter, RunRecord } from '../contract/reporter.ts';
import type { Counts } from '../contract/status.ts';
import { addCounts, countStatuses, overallStatus } from '../contract/status.ts';
import { type Diagnostic, ignore } from '../diagnostics/diagnostic.ts';
import type { Plan } from '../suite/load.ts';
import type { Context } from '../suite/model.ts';
import type { Selected } from '../suite/select/select.ts';
import type { RunContext, RunOptions } from './frame.ts';
import { Events } from './records/events.ts';
import { Progress } from './records/progress.ts';
import { SlowCaseWatch } from './records/slow-case.ts';
import { startStopwatch } from './records/stopwatch.ts';
import { Resources } from './resources.ts';
import { closeUnlessAbandoned } from './schedule/abandon.ts';
import { DeadlockGuard } from './schedule/deadlock-guard.ts';
import { PauseCounter } from './schedule/pause-counter.ts';
import { PendingWork } from './schedule/pending-work.ts';
import { Slots } from './schedule/slots.ts';
import { hideCredentials, hideSecretsIn, hideSecretsOfCases } from './secrets.ts';
import { SharedSetUp } from './set-up.ts';
import { endSuite, runSuite, type SuiteJob } from './suite.ts';
import { SuiteRuntimes } from './suite-runtime.ts';

export type Totals = Pick<RunRecord, 'start' | 'seconds' | 'status' | 'suites' | 'cases' | 'isInterrupted'>;

/** Tells `hide` of every secret that has a value before any step runs, for messages about a run that does not start. */
export function hideKnownSecrets(plan: Plan, options: RunOptions): void {
  const all = plan.suites.map((suite) => ({ suite, cases: suite.cases, position: 0 }));
  prepareSuites(all, plan, createRunContext(plan, options), []);
}

/** `warnings` belong to no suite. Under `--strict` the first case fails on them. */
export async function runSelected(
  selected: readonly Selected[],
  plan: Plan,
  options: RunOptions & { reporter: Reporter; warnings: readonly Diagnostic[]; tearDownSignal: AbortSignal },
): Promise<Totals> {
  const { reporter, tearDownSignal } = options;
  const timing = startStopwatch();
  const pendingWork = new PendingWork();
  const reportFailure = new AbortController();
  const signal = AbortSignal.any([options.signal, reportFailure.signal]);
  const run = createRunContext(plan, { ...options, signal }, tearDownSignal);
  const events = Events.for(reporter, run, (error) => reportFailure.abort(error));
  const ofEmptySuites = selected.flatMap(({ suite, cases }) => (cases.length === 0 ? suite.warnings : []));
  const warnings = [...options.warnings, ...ofEmptySuites];
  const { jobs, contexts } = prepareSuites(selected, plan, run, run.strict ? warnings : []);
  hideSecretsOfOthers(selected, plan, options);
  if (!run.strict) events.warnings(warnings);

  let counts: Counts[];
  let hasUserCode: boolean;
  try {
    counts = await run.deadlockGuard.watching(() =>
      schedule(jobs, events, new Progress(reporter), new Slots(run.jobs)),
    );
  } finally {
    hasUserCode = plan.toolbox.hasPlugins || run.resources.find(APP_IN_PROCESS) !== undefined;
    events.warnings(await closeUnlessAbandoned(run.resources, run));
  }
  // A context belongs to no one suite, so its failed `after` is reported as a suite of its own.
  for (const { failedTearDown: failure, runtime } of contexts) {
    if (failure)
      counts.push(endSuite(runtime, { cases: [failure], start: failure.start, seconds: failure.seconds }, events));
  }
  reportFailure.signal.throwIfAborted();

  const cases = counts.reduce(addCounts, countStatuses([]));
  const suites = countStatuses(counts.map((one) => ({ status: overallStatus(one) })));
  const isInterrupted = run.signal.aborted;
  if (hasUserCode) await pendingWork.wait(run.signal);
  return { ...timing(), status: isInterrupted ? 'FAIL' : overallStatus(cases), suites, cases, isInterrupted };
}

/** Suites that a tag or a shard leaves out still declare secrets, which this run must hide too. */
function hideSecretsOfOthers(selected: readonly Selected[], plan: Plan, options: RunOptions): void {
  const running = new Set(selected.map(({ suite }) => suite));
  const suites = plan.suites.filter((suite) => !running.has(suite));
  // Copy the seed, so that random values in suites that do not run leave it marked as unused.
  if (suites.length > 0) hideKnownSecrets({ ...plan, suites }, { ...options, seed: { ...options.seed } });
}

/** Starts the suites in order, as slots come free. An exclusive one waits for all before it, and holds back the rest. */
async function schedule(jobs: SuiteJob[], events: Events, progress: Progress, slots: Slots): Promise<Counts[]> {
  for (const { selected } of jobs) progress.addCases(selected.cases.length);
  const started: Promise<Counts>[] = [];
  // Each job is taken off the list, so that a finished suite's captures can be let go.
  for (let next = jobs.shift(); next; next = jobs.shift()) {
    const job = next;
    const { isExclusive } = job.selected.suite;
    if (isExclusive) await Promise.allSettled(started);
    await slots.take();
    const running = events.inLane((lane) => runSuite(job, { events: lane, slots, progress }));
    const ended = running.catch(() => {}).then(() => slots.release());
    started.push(running);
    if (isExclusive) await ended;
  }
  await Promise.allSettled(started);
  return Promise.all(started);
}

export function createRunContext(
  { usage, toolbox }: Plan,
  options: RunOptions,
  tearDownSignal: AbortSignal = new AbortController().signal,
): RunContext {
  // Every running step listens to these signals, so Node's limit on listeners would warn.
  setMaxListeners(Number.POSITIVE_INFINITY, options.signal, tearDownSignal);
  return {
    ...options,
    usage,
    toolbox,
    resources: new Resources(),
    deadlockGuard: new DeadlockGuard(),
    pauses: new PauseCounter(),
    slowCases: new SlowCaseWatch(options.onSlowCase),
    memory: new Map(),
    tearDownSignal,
  };
}

/** All suites are prepared before any runs, since a variable that a later suite calls secret must be hidden in the earlier ones too. */
function prepareSuites(all: readonly Selected[], plan: Plan, run: RunContext, warnings: readonly Diagnostic[]) {
  const runtimes = new SuiteRuntimes(plan.variables, run);
  const setUps = new Map<Context, SharedSetUp>();
  const retain = (context: Context) => {
    const setUp = setUps.get(context) ?? new SharedSetUp(runtimes.ofContext(context));
    setUps.set(context, setUp);
    return setUp.retain();
  };
  const first = all.find(({ cases }) => cases.length > 0);
  const jobs = all.map((selected) => ({
    selected,
    runtime: runtimes.ofSuite(selected),
    contexts: selected.suite.contexts.map(retain),
    inherited: selected === first ? warnings : [],
  }));

  const contexts = [...setUps.values()];
  for (const { runtime } of [...contexts, ...jobs]) {
    hideSecretsIn(runtime.scopeWith(ignore), runtime);
    hideCredentials(runtime);
  }
  for (const { selected, runtime } of jobs) hideSecretsOfCases(selected.suite, runtime);
  return { jobs, contexts };
}
