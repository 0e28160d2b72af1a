import { type DiagnosticSink, mistake, warning } from '../diagnostics/diagnostic.ts';
import { nearestName } from '../support/suggest.ts';
import { compileCases } from './compile/case.ts';
import { compileContainer, type Loader } from './container.ts';
import type { Contexts } from './contexts.ts';
import { expectFlag, Fields } from './fields.ts';
import { readYaml } from './files/read.ts';
import type { Suite, TestCase } from './model.ts';
import type { Node } from './node.ts';
import { keepOutlinesOnly } from './outlines.ts';
import { keepingWarnings } from './warnings.ts';

/** `given` is a path, or a suite that a program has built. Gives `undefined` for what is no suite, or is unreadable. */
export async function loadSuite(
  given: string | Node,
  contexts: Contexts,
  loader: Loader,
  keepsOutlinesOnly: boolean,
): Promise<Suite | undefined> {
  const { cwd, report } = loader;
  const own = keepingWarnings(report);
  const root = typeof given === 'string' ? readYaml(given, cwd, own.report) : given;
  const fields = root && readSuiteFields(root, own.report);
  if (!fields) {
    for (const diagnostic of own.warnings) report(diagnostic);
    return undefined;
  }

  const container = await compileContainer(fields, await contexts.around(root.source.path), own, loader);
  const setting = { stepTypes: container.stepTypes, tags: container.tags, report };
  const cases = await compileCases(fields.take('testcases'), setting);
  if (cases.length === 0) own.report(warning('this suite has no cases', fields.entry('testcases')?.key));

  const isParallel = expectFlag(fields.take('parallel'), 'parallel', report);
  const isExclusive = expectFlag(fields.take('exclusive'), 'exclusive', report);
  fields.warnOfUnknown('a suite', own.report);
  const kept =
    keepsOutlinesOnly && typeof given === 'string' ? keepOutlinesOnly(fields.node, cases, setting) : keep(cases);
  return { ...container, ...kept, isParallel, isExclusive };
}

function keep(cases: readonly TestCase[]): Pick<Suite, 'cases' | 'compiledCases'> {
  return { cases, compiledCases: async () => cases };
}

/** A glob also catches other files. User executors are passed over in silence, and the rest with a warning. */
function readSuiteFields(root: Node, report: DiagnosticSink): Fields | undefined {
  const fields = root.kind === 'mapping' ? new Fields(root) : undefined;
  if (fields?.entry('testcases')) return fields;
  if (fields?.entry('executor')) return undefined;

  const slip = fields?.node.entries.find(({ key }) => nearestName(key.text, ['testcases']));
  if (slip) report(mistake(`unknown key "${slip.key.text}"`, slip.key, { help: 'did you mean "testcases"?' }));
  else report(warning(`${root.source.path} has no "testcases", so it is not run`, root));
  return undefined;
}
