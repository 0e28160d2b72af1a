import { resolve } from 'node:path';
import { type DiagnosticSink, mistake, warning } from '../../diagnostics/diagnostic.ts';
import { SourceFile, type Span } from '../../diagnostics/source.ts';
import { decodeFile } from '../../files/encoding.ts';
import { readWhole } from '../../files/read.ts';
import { describeFileError } from '../../support/errors.ts';
import { MAX_SOURCE_BYTES } from '../../support/limits.ts';
import { parseYaml } from '../../values/yaml/parse.ts';
import type { Node } from '../node.ts';

/** The one place where suites, user executors, variable files and `.venomrc` become text. */
export function readSource(path: string, cwd: string, report: DiagnosticSink, namedAt?: Span): SourceFile | undefined {
  let bytes: Buffer;
  try {
    bytes = readWhole(resolve(cwd, path), MAX_SOURCE_BYTES);
  } catch (error) {
    report(mistake(`cannot read ${path}: ${describeFileError(error)}`, namedAt));
    return undefined;
  }

  const { text, firstGuess } = decodeFile(bytes);
  const source = new SourceFile(path, text.replace(/\r\n?/g, '\n'));
  if (firstGuess !== undefined) {
    const offset = source.text.indexOf(firstGuess);
    const message = `${path} is not UTF-8, so it was read as Windows-1252`;
    report(warning(message, source.spanOf(offset, offset + 1), { help: 'save it as UTF-8' }));
  }
  return source;
}

/** Gives `undefined` after reporting an error. */
export function parseSource(source: SourceFile, report: DiagnosticSink): Node | undefined {
  const { root, problems } = parseYaml(source.text, source);
  for (const { severity, message, start, end } of problems) {
    report((severity === 'error' ? mistake : warning)(message, source.spanOf(start, end)));
  }
  return root;
}

export function readYaml(path: string, cwd: string, report: DiagnosticSink, namedAt?: Span): Node | undefined {
  const source = readSource(path, cwd, report, namedAt);
  return source && parseSource(source, report);
}
