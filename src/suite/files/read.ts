import { resolve } from 'node:path';
import { type Diagnostic, type DiagnosticSink, mistake, warning } from '../../diagnostics/diagnostic.ts';
import { SourceFile, type Span } from '../../diagnostics/source.ts';
import { decodeFile } from '../../files/encoding.ts';
import { readWhole } from '../../files/read.ts';
import { describeFileError } from '../../support/errors.ts';
import { MAX_SOURCE_BYTES } from '../../support/limits.ts';
import { describeKind } from '../../values/value.ts';
import { parseYaml } from '../../values/yaml/parse.ts';
import type { YamlProblem } from '../../values/yaml/tree.ts';
import type { Entry, Node, ScalarNode } from '../node.ts';
import { aboutUnparsedData, aboutUnparsedSource } from './unparsed.ts';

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

/** Parses users' data. Gives `undefined` after reporting an error. */
export function parseData(source: SourceFile, report: DiagnosticSink): Node | undefined {
  const { root, problems } = parseYaml(source.text, source);
  const reportProblem = root ? report : aboutUnparsedData(report);
  for (const problem of problems) reportProblem(describeProblem(problem, source));
  return root;
}

/** Refuses a file of values that has the wrong shape. Its content is not quoted, since it may hold secrets. */
export function refuseShape(root: Node, message: string, report: DiagnosticSink, help?: string): void {
  const found = root.kind === 'scalar' ? describeKind(root.value) : `a ${root.kind}`;
  aboutUnparsedData(report)(mistake(`${message}, not ${found}`, root, { help }));
}

/** Like `parseData`, for Krait's own formats, where a repeated key must not drop cases or steps. */
export function parseSource(source: SourceFile, report: DiagnosticSink): Node | undefined {
  const { root, problems } = parseYaml(source.text, source);
  const vital = root && problems.length > 0 ? keysOfCasesAndSteps(root) : [];
  const reportProblem = root ? report : aboutUnparsedSource(source, report);
  for (const problem of problems) {
    const key = vital.find(({ text, start }) => text === problem.repeatedKey && start === problem.start);
    reportProblem(key ? refuseRepeat(key) : describeProblem(problem, source));
  }
  return root;
}

export function readYaml(path: string, cwd: string, report: DiagnosticSink, namedAt?: Span): Node | undefined {
  const source = readSource(path, cwd, report, namedAt);
  return source && parseSource(source, report);
}

function describeProblem({ severity, message, start, end }: YamlProblem, source: SourceFile): Diagnostic {
  return (severity === 'error' ? mistake : warning)(message, source.spanOf(start, end));
}

/** The `testcases` of a suite and the `steps` of its cases, or the `steps` of a user executor. */
function keysOfCasesAndSteps(root: Node): ScalarNode[] {
  const lists = entriesNamed('testcases', root);
  const cases = lists.flatMap(({ value }) => (value.kind === 'list' ? value.items : []));
  const owners = entriesNamed('executor', root).length > 0 ? [root] : cases;
  return [...lists, ...owners.flatMap((owner) => entriesNamed('steps', owner))].map(({ key }) => key);
}

function entriesNamed(name: string, node: Node): Entry[] {
  return node.kind === 'mapping' ? node.entries.filter(({ key }) => key.text.toLowerCase() === name) : [];
}

function refuseRepeat(key: ScalarNode): Diagnostic {
  const help =
    key.text.toLowerCase() === 'steps' ? 'join the lists, or start a new case with a dash' : 'join the lists';
  return mistake(`"${key.text}" is given twice, so the earlier ones would never run`, key, { help });
}
