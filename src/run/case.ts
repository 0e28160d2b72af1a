import type { CaseRecord } from '../contract/reporter.ts';
import type { Diagnostic, Report } from '../diagnostics/diagnostic.ts';
import { Fields } from '../suite/fields.ts';
import type { RangeItem, TestCase } from '../suite/model.ts';
import { slugOf } from '../suite/slug.ts';
import { dataOf } from '../values/yaml/tree.ts';
import { reasonsToSkip } from './assert.ts';
import { type Course, failureOutsideSteps, judgeCourse, skipped } from './course.ts';
import type { Frame, Stage } from './frame.ts';
import { runBetweenHooks } from './hooks.ts';
import { labelOf } from './label.ts';
import { Layer } from './layer.ts';
import { problemsFrom } from './problems.ts';
import { Resources } from './resources.ts';
import type { Scope } from './scope.ts';
import { hideSecretsIn } from './secrets.ts';
import { startStopwatch } from './stopwatch.ts';
import { variableSubjects } from './subject.ts';
import { Variables } from './variables.ts';

export interface CaseOrder {
  readonly testCase: TestCase;
  /** The item of its range that this run is for. */
  readonly item?: RangeItem;
  /** From loading. The case shows them, or fails on them under `--strict`. */
  readonly warnings: readonly Diagnostic[];
  /** Set when it is already known how the case ends, and it is not to be run. */
  readonly course?: Course;
}

export async function runCase(order: CaseOrder, stage: Stage): Promise<CaseRecord> {
  const { testCase, item } = order;
  const { node, number, tags } = testCase;
  const { run } = stage;
  const timing = startStopwatch();
  const warnings = [...order.warnings];
  const warn = (diagnostic: Diagnostic) => warnings.push(diagnostic);

  const early = scopeBeforeCase(order, stage, warn);
  const name = slugOf(labelOf(testCase.name, early));
  const id = labelOf(testCase.id, early);
  const frame = frameFor(order, name, id || name, stage, warn);
  const scope = frame.variables.scope(warn, { dice: frame.dice.at('skip'), workdir: stage.container.workdir });
  hideSecretsIn(scope, stage);

  const course = order.course ?? (await follow(testCase, scope, frame));
  warnings.push(...(await frame.resources.case.close()));
  const { start, seconds } = timing();
  const verdict = judgeCourse(course, warnings, node, run);
  return {
    name: item && !testCase.writtenName.includes('{{') ? `${name} (range=${item.key})` : name,
    id,
    number,
    rangeIndex: item?.index,
    line: node.source.lineAt(node.start).line,
    tags,
    start,
    seconds,
    detail: run.keepsDetail ? detailOf(testCase, scope) : undefined,
    ...verdict,
  };
}

/** What the name and the range of a case can see. */
export function scopeBeforeCase(order: Omit<CaseOrder, 'warnings'>, stage: Stage, warn: Report): Scope {
  const { variables, dice } = variablesFor(order, '', stage);
  return variables.scope(warn, { dice: dice.at('name'), workdir: stage.container.workdir });
}

function variablesFor({ testCase, item }: Omit<CaseOrder, 'warnings'>, name: string, stage: Stage) {
  const { variables: declared, steps, number } = testCase;
  const dice = stage.dice.at(item ? `${number}.${item.index}` : number);
  const variables = new Variables(stage.variables, {
    kind: 'case',
    name,
    builtins: Layer.of({ 'venom.testcase': name, 'venom.testcase.totalSteps': steps.length }),
    own: declared.length > 0 ? Layer.declared(declared, { dice, workdir: stage.container.workdir }) : undefined,
    loop: item && Layer.of({ ...item }),
    keepsResults: stage.run.usage.needsResultsOf(name),
  });
  return { variables, dice };
}

function frameFor(order: CaseOrder, name: string, caseId: string, stage: Stage, warn: Report): Frame {
  const { run, container: home } = stage;
  const { variables, dice } = variablesFor(order, name, stage);
  const resources = { case: new Resources(stage.resources), suite: stage.resources, run: run.resources };
  return { run, stage, home, caseId, variables, dice, resources, chain: [], signal: run.signal, warn };
}

async function follow({ conditions, node, steps }: TestCase, scope: Scope, frame: Frame): Promise<Course> {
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
  return runBetweenHooks(steps, node, frame);
}

function detailOf({ node }: TestCase, scope: Scope): CaseRecord['detail'] {
  const written = (key: string) => {
    const value = new Fields(node).take(key);
    return value ? dataOf(value) : null;
  };
  return { skip: written('skip'), steps: written('steps'), variables: scope.snapshot() };
}
