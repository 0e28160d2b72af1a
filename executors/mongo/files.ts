import { join, parse as parsePath } from 'node:path';
import { InputError, type Place, type StepContext, type TextFile } from '../../src/contract/executor.ts';
import { ExactNumber } from '../../src/values/number.ts';
import { mappingOf, type Value } from '../../src/values/value.ts';
import { parseYaml } from '../../src/values/yaml/parse.ts';
import type { YamlNode, YamlScalar } from '../../src/values/yaml/tree.ts';
import { fileNamesIn } from '../dbfixtures/folder.ts';
import { pathInSuite } from '../sql/script.ts';

const JSON_TOKEN = /"(?:[^"\\\n]|\\.)*"|[^\s"]|"/g;
const YAML_TIME = /^\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d)$/;

export interface Written {
  readonly document: Value;
  readonly place: Place;
}

/** JSON documents that follow one another, or stand in one list. */
export function readDocuments(path: string, namedAt: Place, context: StepContext): Written[] {
  const file = context.readText(pathInSuite(path, context), namedAt);
  const documents: Written[] = [];
  const add = (start: number, end?: number) =>
    documents.push({ document: file.text.slice(start, end), place: lineAt(file, start) });
  let [depth, start] = [0, 0];
  for (const { 0: token, index } of file.text.matchAll(JSON_TOKEN)) {
    if (token === '{') start = depth++ === 0 ? index : start;
    else if (depth === 0 && !'[,]'.includes(token))
      throw new InputError('expected a document here', lineAt(file, index));
    else if (token === '}' && --depth === 0) add(start, index + 1);
  }
  if (depth > 0) add(start);
  return documents;
}

/** The documents of each collection, by its name. */
export function readFixtures(folder: string, namedAt: Place, context: StepContext): [string, Written[]][] {
  const fixtures = fileNamesIn(folder, namedAt, context).filter((name) => /\.ya?ml$/.test(name));
  if (fixtures.length === 0)
    context.warn(`${folder} has no .yml or .yaml file, so the database is left empty`, namedAt);
  return fixtures.map((name) => {
    const file = context.readText(join(pathInSuite(folder, context), name), namedAt);
    return [parsePath(name).name, parseFixture({ ...file, text: file.text.replace(/\r\n?/g, '\n') }, context)];
  });
}

function parseFixture(file: TextFile, { warn }: StepContext): Written[] {
  const { root, problems } = parseYaml(file.text, file);
  for (const { severity, message, ...stretch } of problems) {
    if (severity === 'error') throw new InputError(message, { file, ...stretch });
    warn(message, { file, ...stretch });
  }
  if (root?.kind !== 'list') {
    throw new InputError('a fixture file is a list of documents; write [] for none', lineAt(file, root?.start ?? 0));
  }
  return root.items.map((item) => ({ document: extendedJsonOf(item), place: lineAt(file, item.start) }));
}

function extendedJsonOf(node: YamlNode<TextFile>, parentKey = ''): Value {
  if (node.kind === 'list') return node.items.map((item) => extendedJsonOf(item));
  if (node.kind === 'mapping') {
    return mappingOf(node.entries.map(({ key, value }) => [key.text, extendedJsonOf(value, key.text)]));
  }
  // These take text, which digits without quotes are not.
  if (/^\$(?:oid|number\w+)$/.test(parentKey)) return node.text;
  return node.style === 'plain' && parentKey !== '$date' ? typedScalar(node) : node.value;
}

/** As in Venom, a time without quotes is a date, and `2.0` is a double. */
function typedScalar({ value, text }: YamlScalar<TextFile>): Value {
  if (typeof value === 'string' && YAML_TIME.test(value)) return { $date: value };
  return Number.isInteger(value) && text.includes('.') ? new ExactNumber(`${value}.0`) : value;
}

function lineAt(file: TextFile, start: number): Place {
  return { file, start, end: start + file.text.slice(start).search(/[\r\n]|$/) };
}
