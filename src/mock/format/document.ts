import { parseJson } from '../../values/json/parse.ts';
import type { Value } from '../../values/value.ts';
import { parseYaml } from '../../values/yaml/parse.ts';
import { writtenDataOf, type YamlNode } from '../../values/yaml/tree.ts';
import { Field, FormatError, type Path } from './field.ts';

export interface Stretch {
  readonly start: number;
  readonly end: number;
}

/** Something wrong in a YAML or JSON text, and where it stands. */
export class DocumentError extends Error {
  readonly stretch: Stretch;

  constructor(message: string, { start, end }: Stretch) {
    super(message);
    this.stretch = { start, end };
  }
}

/** Parses YAML or JSON and hands it to `read`, whose complaints get their positions. */
export function readDocument<Result>(
  text: string,
  read: (root: Field) => Result,
  warn: (message: string, stretch: Stretch) => void,
): Result {
  try {
    return read(new Field(parseData(text), (message, path) => warn(message, stretchOf(text, path))));
  } catch (error) {
    throw error instanceof FormatError ? new DocumentError(error.message, stretchOf(text, error.path)) : error;
  }
}

export function parseData(text: string): Value {
  const json = parseJson(text);
  if (json !== undefined) return json;
  const { root, problems } = parseYaml(text, undefined);
  const error = problems.find(({ severity }) => severity === 'error');
  if (error) throw new DocumentError(error.message, error);
  return root ? writtenDataOf(root) : null;
}

/** As far along the path as the text goes. */
export function stretchOf(text: string, path: Path): Stretch {
  let node: YamlNode<undefined> | undefined = parseYaml(text, undefined).root;
  for (const step of path) {
    const child = node && childOf(node, step);
    if (!child) break;
    node = child;
  }
  return { start: node?.start ?? 0, end: node?.end ?? 0 };
}

function childOf(node: YamlNode<undefined>, step: string | number): YamlNode<undefined> | undefined {
  if (node.kind === 'list') return node.items[Number(step)];
  return node.kind === 'mapping' ? node.entries.findLast(({ key }) => key.text === step)?.value : undefined;
}
