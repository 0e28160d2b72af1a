import type { CaseRecord, VariablesView } from '../contract/reporter.ts';
import type { Diagnostic, DiagnosticSink } from '../diagnostics/diagnostic.ts';
import { Fields } from '../suite/fields.ts';
import type { RangeItem, TestCase } from '../suite/model.ts';
import { slugOf } from '../values/slug.ts';
import { dataOf } from '../values/yaml/tree.ts';
import { loseCaptures } from './assertions/capture.ts';
import { reasonsToSkip } from './assertions/judge.ts';
import { variableSubjects } from './assertions/subject.ts';
import type { Frame, SuiteRuntime } from './frame.ts';
import { runBetweenHooks } from './hooks.ts';
import { problemsFrom } from './problems.ts';
import { type CaseOutcome, failureOutsideSteps, hasFailed, judgeCase, skipped } from './records/case-outcome.ts';
import { startStopwatch } from './records/stopwatch.ts';
import { Resources } from './resources.ts';
import { closeUnlessAbandoned } from './schedule/abandon.ts';
import { hideSecretsIn } from './secrets.ts';
import type { Collector } from './variables/collector.ts';
import { evaluateLabel } from './variables/label.ts';
import { Layer } from './variables/layer.ts';
import type { Scope } from './variables/scope.ts';
import { Variables } from './variables/variables.ts';

export interface CaseJob {
  readonly testCase: TestCase;
  /** The item of its range that this run is for. */
  readonly item?: RangeItem;
  readonly collector?: Collector;
  /** How often it has failed before, under `--retries`. */
  readonly rerun?: number;
  /** Warnings from loading. The case shows them, or fails on them under `--strict`. */
  readonly warnings: readonly Diagnostic[];
  /** Set when it is already known how the case ends, and it is not to be run. */
  readonly outcome?: CaseOutcome;
}

export async function runCase(job: CaseJob, runtime: SuiteRuntime): Promise<CaseRecord> {
  const { testCase, item } = job;
  const { node, number, tags } = testCase;
  const { run } = runtime;
  const timing = startStopwatch();
  const warnings = [...job.warnings];
  const warn = (diagnostic: Diagnostic) => warnings.push(diagnostic);

  const { title, id } = labelsOf(job, runtime, warn);
  const name = slugOf(title);
  const suffix = item && !testCase.writtenName.includes('{{') ? ` (range=${item.key})` : '';
  const { line } = node.source.lineAt(node.start);
  const frame = frameFor(job, name, id || name, runtime, warn);
  const scope = frame.variables.scope(warn, { random: frame.random.at('skip'), workdir: runtime.container.workdir });
  hideSecretsIn(scope, runtime);

  const which = { title: title + suffix, path: runtime.container.path, line };
  const outcome = job.outcome ?? (await run.slowCases.watch(which, () => runUnlessSkipped(testCase, scope, frame)));
  if (job.outcome?.isLeftOutByFailure || hasFailed(outcome.steps)) loseCaptures(testCase.steps, frame);
  warnings.push(...(await closeUnlessAbandoned(frame.resources.case, run)));
  const { start, seconds } = timing();
  const verdict = judgeCase(outcome, warnings, node, run);
  return {
    name: name + suffix,
    title: title + suffix,
    id,
    number,
    rangeIndex: item?.index,
    line,
    tags,
    start,
    seconds,
    // Redaction sets this in a spread copy, and adding a key to one is slow in Node 20.
    failedRuns: undefined,
    detail: run.keepsDetail ? detailOf(testCase, scope.deferSnapshot(run.seed)) : undefined,
    ...verdict,
  };
}

function labelsOf(job: CaseJob, runtime: SuiteRuntime, warn: DiagnosticSink): { title: string; id: string } {
  const { name, id, writtenName } = job.testCase;
  // Most cases have a plain name and no id, and need no scope for them.
  if (!id && !writtenName.includes('{{')) return { title: writtenName, id: '' };
  const scope = scopeBeforeCase(job, runtime, warn);
  return { title: evaluateLabel(name, scope), id: id ? evaluateLabel(id, scope) : '' };
}

/** What the name and the range of a case can see. */
export function scopeBeforeCase(job: Omit<CaseJob, 'warnings'>, runtime: SuiteRuntime, warn: DiagnosticSink): Scope {
  const { variables, random } = variablesFor(job, '', runtime);
  return variables.scope(warn, { random: random.at('name'), workdir: runtime.container.workdir });
}

function variablesFor({ testCase, item, rerun }: Omit<CaseJob, 'warnings'>, name: string, runtime: SuiteRuntime) {
  const { variables: declared, steps, number } = testCase;
  const place = item ? `${number}.${item.index}` : number;
  // A rerun draws other values, or a unique name would collide with what the failed run left behind.
  const random = runtime.random.at(rerun ? `${place}#${rerun}` : place);
  const variables = new Variables(runtime.variables, {
    kind: 'case',
    name,
    builtins: Layer.of({ 'venom.testcase': name, 'venom.testcase.totalSteps': steps.length }),
    own: declared.length > 0 ? Layer.declared(declared, { random, workdir: runtime.container.workdir }) : undefined,
    loop: item && Layer.of({ ...item }),
    keepsResults: runtime.run.usage.needsResultsOf(name),
  });
  return { variables, random };
}

function frameFor(job: CaseJob, name: string, caseId: string, runtime: SuiteRuntime, warn: DiagnosticSink): Frame {
  const { run, container: home } = runtime;
  const { variables, random } = variablesFor(job, name, runtime);
  const resources = { case: new Resources(runtime.resources), suite: runtime.resources, run: run.resources };
  return {
    run,
    runtime,
    home,
    caseId,
    variables,
    random,
    resources,
    chain: [],
    collector: job.collector,
    signal: run.signal,
    warn,
  };
}

async function runUnlessSkipped(
  { conditions, node, steps }: TestCase,
  scope: Scope,
  frame: Frame,
): Promise<CaseOutcome> {
  try {
    const reasons = await reasonsToSkip(conditions(scope), {
      subjects: variableSubjects(scope, undefined),
      scope,
      frame,
    });
    if (reasons.length > 0) return skipped(reasons);
  } catch (error) {
    const failure = failureOutsideSteps(node, 'skip', problemsFrom(error, node));
    return { steps: [failure], skipReasons: [], stepsNotRun: steps.length };
  }
  await frame.resources.case.openStandIns();
  return runBetweenHooks(steps, node, frame);
}

function detailOf({ node }: TestCase, variables: VariablesView): CaseRecord['detail'] {
  const written = (key: string) => {
    const value = new Fields(node).take(key);
    return value ? dataOf(value) : null;
  };
  return { skip: written('skip'), steps: written('steps'), variables };
}
