import { declaredCharset, decodeCharset, decodeFile } from '../../files/encoding.ts';
import { remembering } from '../../support/remember.ts';
import { Bytes } from '../../values/bytes.ts';
import type { Lookup } from '../../values/lookup.ts';
import { toText } from '../../values/text.ts';
import { getKey, isMapping, keysOf, type Mapping, type Value } from '../../values/value.ts';
import { withheldAt } from '../../values/withheld.ts';
import { parseMarkup } from '../../values/xml/parse.ts';
import { compileXPath } from '../../values/xml/query.ts';
import { XmlDocument } from '../../values/xml/tree.ts';
import type { StepResult } from '../outcome.ts';

const MARKUP_FIELDS = ['body', 'systemout', 'content'];

const compileOnce = remembering(compileXPath);
/** A result is parsed once, however many paths go into it. */
const documents = new WeakMap<Mapping, XmlDocument | Lookup>();

/**
 * Follows an XPath into a result's body, output or file. A malformed one leads nowhere, as a malformed dotted path
 * does: Venom lets a negation hold on it, and a template in the path's place often gives a file's path.
 */
export function lookUpXPath(text: string, result: StepResult): Lookup {
  try {
    const xpath = compileOnce(text);
    const document = documents.get(result.root) ?? readDocument(result);
    documents.set(result.root, document);
    return document instanceof XmlDocument ? xpath(document) : document;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    return nowhere('impossible', error.message);
  }
}

function readDocument({ root, isFromUserExecutor = false }: StepResult): XmlDocument | Lookup {
  const result = isMapping(root.result) ? root.result : {};
  const field = findMarkupField(result, isFromUserExecutor);
  if (field === undefined) return nowhere('impossible', 'the result has no body, output or file for an XPath to read');

  const path = `result.${field}`;
  const contentType = isMapping(result.headers) ? toText(getKey(result.headers, 'Content-Type')) : '';
  const withheld = withheldAt(result, field) ?? withheldAt(root, path);
  // The http step leaves `body` empty for types such as application/vnd.shop+xml, and readfile goes by no declaration.
  const bytes = (withheld || field === 'content') && getKey(result, `${field}bytes`);
  const hasBytes = bytes instanceof Bytes && bytes.buffer.length > 0;
  if (withheld && !hasBytes) return nowhere('withheld', withheld.reason);
  const text = hasBytes ? decodeMarkup(bytes.buffer, contentType) : toText(getKey(result, field));
  if (text.trim() === '') return nowhere('key-missing', `${path} is empty`);
  try {
    return parseMarkup(text, contentType);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    return nowhere('withheld', `${path} ${error.message}`);
  }
}

/** A user executor names its outputs freely, so there the only one that looks like markup will do too. */
function findMarkupField(result: Mapping, isFromUserExecutor: boolean): string | undefined {
  const usual = MARKUP_FIELDS.find((field) => getKey(result, field) !== undefined);
  if (usual !== undefined || !isFromUserExecutor) return usual;
  const candidates = keysOf(result).filter((key) => startsWithTag(result[key]));
  return candidates.length === 1 ? candidates[0] : undefined;
}

function startsWithTag(value: Value | undefined): boolean {
  return typeof value === 'string' && /^\s*</.test(value);
}

function decodeMarkup(bytes: Buffer, contentType: string): string {
  const charset = /;\s*charset="?([^";\s]+)/i.exec(contentType)?.[1] ?? declaredCharset(bytes);
  return charset === undefined ? decodeFile(bytes).text : decodeCharset(bytes, charset);
}

function nowhere(ending: Lookup['ending'], reason: string): Lookup {
  return { value: undefined, ending, reason };
}
