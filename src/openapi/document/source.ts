import type { Node as JsonNode, ParseError } from 'jsonc-parser';
import type { TextFile } from '../../contract/executor.ts';
import { decodeFile } from '../../files/encoding.ts';
import { lazyPackage } from '../../support/lazy.ts';
import { parseJson } from '../../values/json/parse.ts';
import type { Value } from '../../values/value.ts';
import { parseYaml } from '../../values/yaml/parse.ts';
import type { TextRange } from '../../values/yaml/tree.ts';
import { writtenDataOf, type YamlNode, type YamlProblem } from '../../values/yaml/tree.ts';
import { OpenApiError } from './error.ts';

const jsonc = lazyPackage<typeof import('jsonc-parser')>('jsonc-parser');

const LONG_NUMBER = /[:,[]\s*-?[\d.]{16}/;

/** One file of a document. */
export interface Source {
  readonly url: string;
  readonly file: TextFile;
  readonly data: Value;
  /** What may have been misread, and deserves a warning. */
  readonly warnings: readonly OpenApiError[];
  /** Where a value is written: a scalar itself, and a collection by its key. */
  locate(path: readonly string[]): TextRange;
}

export function parseSource(url: string, shownPath: string, bytes: Buffer): Source {
  const { text, firstGuess } = decodeFile(bytes);
  const file = { path: shownPath, text: text.replace(/\r\n?/g, '\n') };
  const warnings =
    firstGuess === undefined
      ? []
      : [new OpenApiError(`${shownPath} is not UTF-8, so it was read as Windows-1252`, 'openapi')];
  const json = readJson(file.text);
  if (json !== undefined) return { url, file, data: json, warnings, locate: jsonLocator(file.text) };
  if (shownPath.endsWith('.json')) throw jsonSyntaxError(file);

  const { root, problems } = parseYaml(file.text, url);
  const errorOf = ({ message, start, end }: YamlProblem) => new OpenApiError(message, { file, start, end });
  if (!root) throw problems.filter(({ severity }) => severity === 'error').map(errorOf)[0];
  warnings.push(...problems.map(errorOf));
  return { url, file, data: writtenDataOf(root), warnings, locate: (path) => locateInYaml(root, root, path) };
}

/**
 * `parseJson` is needed only for the digits of long numbers. It is avoided otherwise, since a key such as `"200"` would
 * keep it from its fast path.
 */
function readJson(text: string): Value | undefined {
  if (LONG_NUMBER.test(text)) return parseJson(text);
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Positions cost several times what the data does, so they are parsed only when a message needs one. */
function jsonLocator(text: string): Source['locate'] {
  let root: JsonNode | undefined;
  return (path) => {
    root ??= jsonc().parseTree(text);
    const node = path.reduce((parent, key) => childOf(parent, key) ?? parent, root);
    const key = node?.children && node.parent?.type === 'property' ? node.parent.children?.[0] : undefined;
    const { offset = 0, length = 0 } = key ?? node ?? {};
    return { start: offset, end: offset + length };
  };
}

function childOf(node: JsonNode | undefined, key: string): JsonNode | undefined {
  if (node?.type === 'array') return node.children?.[Number(key)];
  return node?.children?.findLast(({ children }) => children?.[0]?.value === key)?.children?.[1];
}

function locateInYaml(node: YamlNode<string>, label: TextRange, [next, ...rest]: readonly string[]): TextRange {
  if (node.kind === 'scalar') return node;
  if (next === undefined) return label;
  if (node.kind === 'list') {
    const item = node.items[Number(next)];
    return item ? locateInYaml(item, item, rest) : label;
  }
  const entry = node.entries.findLast(({ key }) => key.text === next);
  return entry ? locateInYaml(entry.value, entry.key, rest) : label;
}

function jsonSyntaxError(file: TextFile): OpenApiError {
  const errors: ParseError[] = [];
  jsonc().parse(file.text, errors, { disallowComments: true });
  const [first] = errors;
  if (!first) return new OpenApiError('invalid JSON', { file, start: 0, end: 0 });
  const cause = jsonc()
    .printParseErrorCode(first.error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  return new OpenApiError(`invalid JSON: ${cause}`, { file, start: first.offset, end: first.offset + first.length });
}
