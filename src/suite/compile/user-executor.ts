import { expectFlag, expectMapping, Fields } from '../fields.ts';
import type { UserExecutor } from '../model.ts';
import type { MappingNode, Node } from '../node.ts';
import { textOf } from '../node.ts';
import { compileValue, constant } from './expression.ts';
import { compileSteps } from './step.ts';
import type { StepCompiler } from './step-compiler.ts';

export async function compileUserExecutor(
  name: string,
  node: MappingNode,
  compiler: StepCompiler,
): Promise<UserExecutor> {
  const fields = new Fields(node);
  for (const key of ['executor', 'name', 'description']) fields.take(key);
  const inputs = expectMapping(fields.take('input'), 'input', compiler.report)?.entries ?? [];
  const steps = await compileSteps(fields.take('steps'), compiler);
  const output = fields.take('output');
  const hasForeignTemplates =
    expectFlag(fields.take('foreign_templates'), 'foreign_templates', compiler.report) ||
    compiler.toolbox.hasForeignTemplates;
  fields.warnOfUnknown('a user executor', compiler.report);
  return {
    node,
    name,
    hasForeignTemplates,
    resultFields: outputFieldsOf(output),
    path: node.source.path,
    inputs: new Map(inputs.map(({ key, value }) => [key.text, compileValue(value, compiler)])),
    steps,
    outputVariables: outputVariablesOf(output),
    output: output ? compileValue(output, compiler) : constant(null),
  };
}

function outputFieldsOf(output: Node | undefined): string[] | undefined {
  if (!output) return [];
  if (output.kind !== 'mapping' || output.entries.some(({ key }) => key.text.includes('{{'))) return undefined;
  return output.entries.flatMap(({ key }) => [key.text, `${key.text}json`]);
}

function outputVariablesOf(output: Node | undefined): Map<string, string> {
  const entries = output?.kind === 'mapping' ? output.entries : [];
  const paths = entries.map(
    ({ key, value }) => [key.text, /^\{\{ *\.([\w.-]+) *\}\}$/.exec(textOf(value))?.[1]] as const,
  );
  return new Map(paths.flatMap(([key, path]) => (path === undefined ? [] : [[key, path]])));
}
