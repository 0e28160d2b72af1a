import { dirname, resolve } from 'node:path';
import { type DiagnosticSink, mistake } from '../diagnostics/diagnostic.ts';
import { didYouMean } from '../support/suggest.ts';
import { compileText } from './compile/expression.ts';
import { compileSteps } from './compile/step.ts';
import { compileVariables } from './compile/variables.ts';
import { NO_DEFAULTS, readDefaults } from './defaults.ts';
import { expectFlag, expectTexts, type Fields, readTags } from './fields.ts';
import type { Container, Context, Hook, Step } from './model.ts';
import { type ScalarNode, textOf } from './node.ts';
import type { LibFolders } from './step-types/lib-folders.ts';
import type { StepTypes } from './step-types/step-types.ts';
import type { KeptWarnings } from './warnings.ts';

export interface Loader {
  readonly cwd: string;
  readonly libFolders: LibFolders;
  readonly report: DiagnosticSink;
}

/** Reads the keys that suites and contexts have in common. */
export async function compileContainer(
  fields: Fields,
  contexts: readonly Context[],
  { report, warnings }: KeptWarnings,
  { cwd, libFolders }: Loader,
): Promise<Container & { stepTypes: StepTypes }> {
  const { path } = fields.node.source;
  const outer = contexts.at(-1);
  const defaults = readDefaults(fields.take('defaults'), outer?.defaults ?? NO_DEFAULTS, report);
  const stepTypes = libFolders.forSuite(path).withDefaults(defaults);
  const compiler = stepTypes.compilerFor(report);
  for (const { key } of defaults.values()) {
    if (key.source === fields.node.source) checkDefaultsType(key, fields, stepTypes, report);
  }

  const hook = (name: Hook): Promise<Step[]> => compileSteps(fields.take(name), compiler, name);
  const casesEntry = fields.entry('testcases');
  const name = fields.take('name');
  fields.take('version');
  return {
    node: { ...fields.node, entries: fields.node.entries.filter((entry) => entry !== casesEntry) },
    path,
    workdir: dirname(resolve(cwd, path)),
    writtenName: textOf(name),
    name: compileText(name, 'name', compiler),
    description: compileText(fields.take('description'), 'description', compiler),
    tags: readTags(fields.take('tags'), outer?.tags ?? [], report),
    variables: compileVariables(fields.take('vars'), compiler),
    secrets: expectTexts(fields.take('secrets'), 'secrets', 'the name of a variable', report),
    hooks: {
      before: await hook('before'),
      before_each: await hook('before_each'),
      after_each: await hook('after_each'),
      after: await hook('after'),
    },
    contexts,
    defaults,
    hasForeignTemplates:
      expectFlag(fields.take('foreign_templates'), 'foreign_templates', report) ||
      (outer ?? compiler.toolbox).hasForeignTemplates,
    warnings,
    stepTypes,
  };
}

/** In a context, the type may be a user executor beside a suite further down. There, only a likely slip is reported. */
function checkDefaultsType(key: ScalarNode, fields: Fields, stepTypes: StepTypes, report: DiagnosticSink): void {
  const types = stepTypes.types();
  if (types.includes(key.text)) return;
  const help = didYouMean(key.text, types);
  if (help || fields.entry('testcases'))
    report(mistake(`defaults for the unknown step type "${key.text}"`, key, { help }));
}
