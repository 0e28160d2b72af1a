import { dirname, resolve } from 'node:path';
import { type Diagnostic, isWarning, mistake, type Report, warning } from '../diagnostics/diagnostic.ts';
import { nearestName } from '../diagnostics/suggest.ts';
import { compileAssertions } from './assertion.ts';
import { compileText } from './expression.ts';
import { Fields, itemsAt, mappingAt, textsAt } from './fields.ts';
import type { Libraries } from './libraries.ts';
import type { Library } from './library.ts';
import type { Secret, Suite, TestCase } from './model.ts';
import type { MappingNode, Node } from './node.ts';
import { readYaml } from './read.ts';
import { compileSteps } from './step.ts';
import { compileVariables } from './variables.ts';

const STEP_KEYS_ON_A_CASE = new Map(
  ['assertions', 'retry', 'retry_if', 'delay', 'timeout', 'info', 'type', 'script'].map((key) => [
    key,
    `"${key}" has an effect only on a step; indent it under one`,
  ]),
);

/** Gives `undefined` for a file that is no suite, or cannot be read as one. */
export async function loadSuite(
  path: string,
  cwd: string,
  libraries: Libraries,
  report: Report,
): Promise<Suite | undefined> {
  const own = keepingWarnings(report);
  const root = readYaml(path, cwd, own.report);
  const fields = root && suiteFieldsOf(root, own.report);
  if (!fields) {
    for (const diagnostic of own.warnings) report(diagnostic);
    return undefined;
  }

  const library = libraries.forSuite(path);
  const compiler = library.compilerFor(own.report);
  const cases: TestCase[] = [];
  for (const item of itemsAt(fields.take('testcases'), 'testcases', report)) {
    const node = mappingAt(item, 'a case', report);
    if (node) cases.push(await compileCase(node, library, report));
  }
  if (cases.length === 0) own.report(warning('this suite has no cases', fields.entry('testcases')?.key));

  fields.take('version');
  const suite: Suite = {
    path,
    workdir: dirname(resolve(cwd, path)),
    name: compileText(fields.take('name'), 'name', compiler),
    description: compileText(fields.take('description'), 'description', compiler),
    variables: compileVariables(fields.take('vars'), compiler),
    secrets: readSecrets(fields.take('secrets'), report),
    cases,
    warnings: own.warnings,
    library,
  };
  fields.warnOfUnknown('a suite', own.report);
  return suite;
}

function readSecrets(node: Node | undefined, report: Report): Secret[] {
  return textsAt(node, 'secrets', 'the name of a variable', report).map(({ text, span }) => ({ name: text, span }));
}

/** A glob also catches user executors and data files. Only the first are passed over in silence. */
function suiteFieldsOf(root: Node, report: Report): Fields | undefined {
  const fields = root.kind === 'mapping' ? new Fields(root) : undefined;
  if (fields?.entry('testcases')) return fields;
  if (fields?.entry('executor')) return undefined;

  const slip = fields?.node.entries.find(({ key }) => nearestName(key.text, ['testcases']));
  if (slip) report(mistake(`unknown key "${slip.key.text}"`, slip.key, { help: 'did you mean "testcases"?' }));
  else report(warning(`${root.source.path} has no "testcases", so it is not run`, root));
  return undefined;
}

async function compileCase(node: MappingNode, library: Library, report: Report): Promise<TestCase> {
  const own = keepingWarnings(report);
  const compiler = library.compilerFor(own.report);
  const fields = new Fields(node);
  fields.take('description');
  const testCase: TestCase = {
    node,
    name: compileText(fields.take('name'), 'name', compiler),
    id: compileText(fields.take('id'), 'id', compiler),
    variables: compileVariables(fields.take('vars'), compiler),
    conditions: compileAssertions(fields.take('skip'), 'skip', compiler),
    steps: await compileSteps(fields.take('steps'), compiler),
    warnings: own.warnings,
  };
  fields.warnOfUnknown('a case', own.report, STEP_KEYS_ON_A_CASE);
  return testCase;
}

/** Warnings stay with the suite or case that they are about, since `--strict` makes them its failures. */
function keepingWarnings(report: Report): { warnings: Diagnostic[]; report: Report } {
  const warnings: Diagnostic[] = [];
  return { warnings, report: (diagnostic) => (isWarning(diagnostic) ? warnings.push(diagnostic) : report(diagnostic)) };
}
