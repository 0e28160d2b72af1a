import { parse as parsePath } from 'node:path';
import { InputError, type Place, type StepContext, type TextFile } from '../../src/contract/executor.ts';
import type { YamlNode } from '../../src/values/yaml/tree.ts';
import { parseYamlFile } from '../shared/database/fixture-yaml.ts';
import { restOfLine } from '../shared/suite-files.ts';
import { type FixtureValue, readValue } from './value.ts';

export interface Fixture {
  readonly table: string;
  readonly place: Place;
  readonly rows: readonly Row[];
}

export interface Row {
  readonly place: Place;
  readonly values: ReadonlyMap<string, FixtureValue>;
}

/** A file is a list of rows, or a mapping of rows under names that are only for the reader. */
export function parseFixture(written: TextFile, warn: StepContext['warn']): Fixture {
  const { file, root } = parseYamlFile(written, warn);
  const place = restOfLine(file, root?.start ?? 0);
  if (!root || root.kind === 'scalar') {
    throw new InputError('a fixture file is a list or a mapping of rows; write [] for an empty table', place);
  }
  const rows = root.kind === 'list' ? root.items : root.entries.map(({ value }) => value);
  return { table: parsePath(file.path).name, place, rows: rows.map(readRow) };
}

function readRow(node: YamlNode<TextFile>): Row {
  const place = restOfLine(node.source, node.start);
  if (node.kind !== 'mapping') throw new InputError('a row is a mapping of columns to values', place);
  return { place, values: new Map(node.entries.map(({ key, value }) => [key.text, readValue(value)])) };
}
