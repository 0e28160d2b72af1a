import type { CaseRecord, StepRecord } from '../contract/reporter.ts';
import type { Diagnostic } from '../diagnostics/diagnostic.ts';
import { Fields } from '../suite/fields.ts';
import type { Container, Step } from '../suite/model.ts';
import { loseCaptures } from './assertions/capture.ts';
import type { Frame, SuiteRuntime } from './frame.ts';
import { type CaseOutcome, hasFailed, judgeCase, withInterruption } from './records/case-outcome.ts';
import { ServiceOutput } from './records/service-output.ts';
import { startStopwatch } from './records/stopwatch.ts';
import { runSteps } from './steps.ts';
import { Layer } from './variables/layer.ts';
import { Variables } from './variables/variables.ts';

/** Runs `before` or `after`. What it starts lives as long as its suite or context. */
export async function runHook(hook: 'before' | 'after', runtime: SuiteRuntime): Promise<CaseRecord | undefined> {
  const { run, container, resources } = runtime;
  const steps = container.hooks[hook];
  if (steps.length === 0) return undefined;

  const timing = startStopwatch();
  const warnings: Diagnostic[] = [];
  const builtins = Layer.of({ 'venom.testcase': hook, 'venom.testcase.totalSteps': steps.length });
  const frame: Frame = {
    run,
    runtime,
    home: container,
    hook,
    caseId: hook,
    variables: new Variables(runtime.variables, { kind: 'hook', name: hook, builtins, keepsResults: false }),
    random: runtime.random.at(hook),
    resources: { case: resources, suite: resources, run: run.resources },
    chain: [],
    signal: hook === 'after' ? run.tearDownSignal : run.signal,
    warn: (diagnostic) => warnings.push(diagnostic),
  };
  const { node, path } = container;
  const { line } = node.source.lineAt(new Fields(node).entry(hook)?.key.start ?? 0);
  const services = new ServiceOutput(resources);
  const { records, notRun } = await run.slowCases.watch({ title: hook, path, line }, () => runSteps(steps, frame));
  const all = await services.addTo(withInterruption(records, node, frame.signal));
  if (hasFailed(all)) loseCaptures(steps, frame);
  const outcome = { steps: all, skipReasons: [], stepsNotRun: notRun };
  return {
    name: hook,
    title: hook,
    hook,
    id: '',
    number: 0,
    line,
    tags: [],
    ...timing(),
    ...judgeCase(outcome, warnings, node, run),
  };
}

/** Runs the steps of a case between the `before_each` and `after_each` of its contexts and its suite. */
export async function runBetweenHooks(
  steps: readonly Step[],
  node: Container['node'],
  frame: Frame,
): Promise<CaseOutcome> {
  const services = new ServiceOutput(frame.resources.case);
  let records: StepRecord[] = [];
  const entered: Container[] = [];
  const mayGoOn = () => !hasFailed(records) && !frame.signal.aborted;
  for (const home of [...frame.home.contexts, frame.home]) {
    if (!mayGoOn()) break;
    entered.unshift(home);
    if (home.hooks.before_each.length > 0) records = [...records, ...(await runEach('before_each', home, frame))];
  }

  const own = mayGoOn() ? await runSteps(steps, frame) : { records: [], notRun: steps.length };
  let all = withInterruption([...records, ...own.records], node, frame.signal);
  if (hasFailed(all)) loseCaptures([...entered.flatMap(({ hooks }) => hooks.before_each), ...steps], frame);
  for (const home of entered) {
    if (home.hooks.after_each.length > 0) all = [...all, ...(await runEach('after_each', home, frame))];
  }
  return { steps: hasFailed(all) ? await services.addTo(all) : all, skipReasons: [], stepsNotRun: own.notRun };
}

async function runEach(hook: 'before_each' | 'after_each', home: Container, frame: Frame): Promise<StepRecord[]> {
  const depth = home.contexts.length;
  const signal = hook === 'after_each' ? frame.run.tearDownSignal : frame.signal;
  const random = frame.random.at(`${hook}${depth}`);
  const { records } = await runSteps(home.hooks[hook], { ...frame, home, hook, signal, random });
  return records.map((record) => ({
    ...record,
    hook,
    name: `${hook}: ${record.name}`,
    title: `${hook}: ${record.title}`,
  }));
}
