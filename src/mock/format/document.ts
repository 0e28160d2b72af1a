import { parseJson } from '../../values/json/parse.ts';
import type { Value } from '../../values/value.ts';
import { parseYaml } from '../../values/yaml/parse.ts';
import type { TextRange } from '../../values/yaml/tree.ts';
import { writtenDataOf, type YamlNode } from '../../values/yaml/tree.ts';
import { Field, FormatError, type Path } from './field.ts';

/** Something wrong in a YAML or JSON text, and where it stands. */
export class DocumentError extends Error {
  readonly range: TextRange;

  constructor(message: string, { start, end }: TextRange) {
    super(message);
    this.range = { start, end };
  }
}

/** Parses YAML or JSON and hands it to `read`, whose errors and warnings get their positions in the text. */
export function readDocument<Result>(
  text: string,
  read: (root: Field) => Result,
  warn: (message: string, range: TextRange) => void,
): Result {
  try {
    return read(new Field(parseData(text), (message, path) => warn(message, rangeOf(text, path))));
  } catch (error) {
    throw error instanceof FormatError ? new DocumentError(error.message, rangeOf(text, error.path)) : error;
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

/** Where the value at `path` is written, or else its nearest ancestor that the text has. */
export function rangeOf(text: string, path: Path): TextRange {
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
