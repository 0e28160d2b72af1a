import { relative, resolve } from 'node:path';
import { ignore, throwingSink } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import { compileData } from '../../suite/compile/expression.ts';
import { parseData, readSource } from '../../suite/files/read.ts';
import { ArgumentError } from '../../support/errors.ts';
import { parseJson } from '../../values/json/parse.ts';
import type { Value } from '../../values/value.ts';
import type { AssertionContext } from './judgement.ts';

/** A JSON or YAML file that an assertion names, with its templates evaluated as if it stood in the suite. */
export function readDataFile(name: string, namedAt: Span, { scope, frame }: AssertionContext): Value {
  const { cwd, toolbox, usage } = frame.run;
  const report = throwingSink(scope.warn);
  const source = readSource(relative(cwd, resolve(frame.home.workdir, name)), cwd, report, namedAt);
  if (!source?.text.trim()) throw new ArgumentError(`${name} is empty`);

  const json = source.text.includes('{{') ? undefined : parseJson(source.text);
  const root = json === undefined ? parseData(source, report) : undefined;
  return root ? compileData(root, { cwd, toolbox, usage, report: ignore })(scope) : (json ?? null);
}
