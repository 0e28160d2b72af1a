import type { DiagnosticSink } from '../../diagnostics/diagnostic.ts';
import { expectFlag, expectItems, expectMapping, Fields, readTags } from '../fields.ts';
import type { TestCase } from '../model.ts';
import { type MappingNode, type Node, textOf } from '../node.ts';
import { keepingWarnings } from '../warnings.ts';
import { compileConditions, isSkippedOutright } from './conditions.ts';
import { compileText } from './expression.ts';
import { compileRange } from './range.ts';
import { compileSteps } from './step.ts';
import type { StepTypeLookup } from './step-compiler.ts';
import { compileVariables } from './variables.ts';

const STEP_KEYS_ON_A_CASE = new Map(
  ['assertions', 'retry', 'retry_if', 'delay', 'timeout', 'info', 'type', 'script'].map((key) => [
    key,
    `"${key}" has an effect only on a step; indent it under one`,
  ]),
);

export interface CaseSetting {
  readonly stepTypes: StepTypeLookup;
  /** The tags of the suite and its contexts. */
  readonly tags: readonly string[];
  readonly report: DiagnosticSink;
}

export async function compileCases(list: Node | undefined, setting: CaseSetting): Promise<TestCase[]> {
  const cases: TestCase[] = [];
  for (const item of expectItems(list, 'testcases', setting.report)) {
    const node = expectMapping(item, 'a case', setting.report);
    if (node) cases.push(await compileCase(node, cases.length + 1, setting));
  }
  return cases;
}

async function compileCase(node: MappingNode, number: number, setting: CaseSetting): Promise<TestCase> {
  const { stepTypes, report } = setting;
  const own = keepingWarnings(report);
  const compiler = stepTypes.compilerFor(own.report);
  const fields = new Fields(node);
  fields.take('description');
  const name = fields.take('name');
  const skip = fields.take('skip');
  const only = fields.take('only');
  const variables = compileVariables(fields.take('vars'), compiler);
  const conditions = compileConditions(skip, fields.take('when'), compiler);
  const range = compileRange(fields.take('range'), fields.take('range_file'), compiler);
  const steps = await compileSteps(fields.take('steps'), compiler);
  const id = fields.take('id');
  const testCase: TestCase = {
    node,
    number,
    writtenName: textOf(name),
    name: compileText(name, 'name', compiler),
    id: id && compileText(id, 'id', compiler),
    tags: readTags(fields.take('tags'), setting.tags, report),
    only: expectFlag(only, 'only', report) ? only : undefined,
    variables,
    conditions,
    isSkipped: isSkippedOutright(skip, compiler),
    range,
    steps,
    stepCount: steps.length,
    warnings: own.warnings,
  };
  fields.warnOfUnknown('a case', own.report, STEP_KEYS_ON_A_CASE);
  return testCase;
}
