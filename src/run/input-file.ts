import type { TextFile } from '../contract/executor.ts';
import type { Schema } from '../contract/schema.ts';
import { throwingSink } from '../diagnostics/diagnostic.ts';
import { SourceFile } from '../diagnostics/source.ts';
import { compileInput } from '../suite/compile/input.ts';
import { parseData } from '../suite/files/read.ts';
import type { Value } from '../values/value.ts';
import type { RunContext } from './frame.ts';
import type { Scope } from './variables/scope.ts';

/** Reads a YAML or JSON file as if it stood in the step, under a key with this schema. */
export function readInputFile(
  { path, text }: TextFile,
  schema: Schema,
  scope: Scope,
  { cwd, toolbox, usage }: RunContext,
): Value {
  const report = throwingSink(scope.warn);
  const root = parseData(new SourceFile(path, text), report);
  return root ? compileInput(root, schema, path, { cwd, toolbox, usage, report })(scope) : null;
}
