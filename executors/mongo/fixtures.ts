import { join, parse as parsePath } from 'node:path';
import { InputError, type Place, type StepContext, type TextFile } from '../../src/contract/executor.ts';
import { parseInteger } from '../../src/values/number.ts';
import { isNumber, mappingOf, type Value } from '../../src/values/value.ts';
import type { YamlNode, YamlScalar } from '../../src/values/yaml/tree.ts';
import { binaryOf, nonFiniteOf, padDate, parseYamlFile } from '../shared/database/fixture-yaml.ts';
import { parseMoment } from '../shared/database/time.ts';
import { listFileNames, readFile, restOfLine } from '../shared/suite-files.ts';
import type { WrittenDocument } from './documents.ts';

/** The shapes that YAML takes for a time. Others, such as one without seconds, are text. */
const YAML_TIME = /^[\d-]{10}(?:T\d+:\d+:[\d.]+(?:Z|[+-]\d\d:\d\d)| \d+:\d+:[\d.]+)?$/;

/** The documents of each collection, by its name. */
export function readFixtures(folder: string, namedAt: Place, context: StepContext): [string, WrittenDocument[]][] {
  const names = listFileNames(folder, namedAt, context).filter((name) => /\.ya?ml$/.test(name));
  if (names.length === 0) context.warn(`${folder} has no .yml or .yaml file, so the database is left empty`, namedAt);
  return names.map((name) => {
    const file = readFile(join(folder, name), namedAt, context);
    return [parsePath(name).name, parseFixture(file, context)];
  });
}

function parseFixture(written: TextFile, { warn }: StepContext): WrittenDocument[] {
  const { file, root } = parseYamlFile(written, warn);
  if (root?.kind !== 'list') {
    const message = 'a fixture file is a list of documents; write [] for none';
    throw new InputError(message, restOfLine(file, root?.start ?? 0));
  }
  return root.items.map((item) => ({ document: extendedJsonOf(item), place: restOfLine(file, item.start) }));
}

function extendedJsonOf(node: YamlNode<TextFile>, parentKey = ''): Value {
  if (node.kind === 'list') return node.items.map((item) => extendedJsonOf(item));
  if (node.kind === 'mapping') {
    return mappingOf(node.entries.map(({ key, value }) => [key.text, extendedJsonOf(value, key.text)]));
  }
  // These wrappers take text, so digits without quotes must not become a number.
  if (/^\$(?:oid|number\w+)$/.test(parentKey)) return node.text;
  const bytes = binaryOf(node);
  if (bytes) return { $binary: { base64: bytes.toString('base64'), subType: '00' } };
  return node.style === 'plain' && parentKey !== '$date' ? typedScalar(node) : node.value;
}

/** As in Venom, a time without quotes is a date, and `2.0` and `1e3` are doubles. */
function typedScalar(node: YamlScalar<TextFile>): Value {
  const { value, text } = node;
  const isFraction = isNumber(value) && parseInteger(text.replaceAll('_', '')) === undefined;
  const double = isFraction ? value : nonFiniteOf(node);
  if (double !== undefined) return { $numberDouble: String(double) };
  if (typeof value !== 'string') return value;
  const padded = padDate(value);
  return YAML_TIME.test(padded) && parseMoment(padded) ? { $date: padded } : value;
}
