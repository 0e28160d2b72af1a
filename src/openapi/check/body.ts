import { decodeCharset, withoutByteOrderMark } from '../../files/encoding.ts';
import { knownJsonOf } from '../../values/json/known.ts';
import { parseJson } from '../../values/json/parse.ts';
import type { Value } from '../../values/value.ts';
import { yaml } from '../../values/yaml/package.ts';
import { parseYaml } from '../../values/yaml/parse.ts';
import { writtenDataOf } from '../../values/yaml/tree.ts';
import { essenceOf, FORM, isJson } from '../document/media.ts';
import type { Media } from '../document/model.ts';
import { Shape } from '../schema/shape.ts';
import type { Violation } from '../schema/violation.ts';
import { checkEncodedForm } from './form.ts';
import { type Checker, headerOf, type Message, quotingOnly, withTypes } from './message.ts';
import { pairsOf } from './parse.ts';

const JSON_LINES = /[/+](?:x-)?(?:ndjson|jsonl|jsonlines|json-seq|stream\+json)$/;
const YAML = /[/+](?:x-)?ya?ml$/;
/** `application/json-seq` starts each item with this, and an item may have several lines. */
const RECORD_SEPARATOR = '\u001e';

type Syntax = 'json' | 'lines' | 'yaml' | 'form' | 'text';

/** Holds a body against its schema, if Krait can read its type. */
export function checkBody(message: Message, media: Media, checker: Checker): Violation[] {
  const type = contentTypeOf(message);
  const syntax = syntaxOf(type, media);
  if (syntax === undefined) return [];
  const known = syntax === 'json' ? knownJsonOf(message.body) : undefined;
  if (known !== undefined) return checker.schemas.check(media.schema, known, checker.direction, '$');
  const text = withoutByteOrderMark(decodeCharset(message.body, /charset="?([^";\s]+)/i.exec(type)?.[1]));
  if (syntax === 'form') return checkEncodedForm(pairsOf(text), media, checker);
  if (syntax === 'lines')
    return checkItems(
      linesOf(text).map((line) => parseJson(line)),
      'JSON',
      media,
      checker,
    );
  const documents = syntax === 'yaml' ? yamlDocumentsOf(text) : [];
  if (documents.length > 1) return checkItems(documents.map(readYaml), 'YAML', media, checker);

  const { schema, part } = media;
  const { schemas, direction } = checker;
  if (syntax === 'text') {
    return schemas.check(schema, withTypes(text, new Shape(schema), checker), direction, '$', quotingOnly([text]));
  }
  const value = syntax === 'json' ? parseJson(text) : readYaml(text);
  if (value !== undefined) return schemas.check(schema, value, direction, '$');
  if (text === '' && !schema.exists) return [];
  const name = syntax.toUpperCase();
  return [
    {
      subject: 'the body',
      message: text === '' ? `must be ${name}, and is empty` : `is not valid ${name}`,
      rule: part,
    },
  ];
}

/** Whether the document says more of a body than that it is text or bytes, in a type that Krait cannot read. */
export function isUncheckable(message: Message, media: Media): boolean {
  const shape = new Shape(media.schema);
  const isNoText = shape.type !== 'string' && (shape.type !== undefined || shape.alternatives.length > 0);
  const isDescribed = isNoText || ['pattern', 'enum', 'const'].some((keyword) => shape.first(keyword));
  return (isDescribed || !!media.itemSchema?.exists) && !shape.isFile && !syntaxOf(contentTypeOf(message), media);
}

function contentTypeOf(message: Message): string {
  return headerOf(message, 'Content-Type')?.[0] ?? '';
}

function syntaxOf(type: string, media: Media): Syntax | undefined {
  const essence = essenceOf(type);
  const shape = new Shape(media.schema);
  const isStructured = shape.type === 'object' || shape.type === 'array';
  if (shape.isFile && !isStructured) return undefined;
  const named = syntaxNamedBy(essence);
  if (named === 'json') return named;
  if (shape.type === 'string' && (named || essence.startsWith('text/'))) return 'text';
  if (named) return named === 'yaml' && !media.schema.exists ? undefined : named;
  // Under a media range such as `application/*`, an error page must not pass for the documented object.
  if (isStructured && media.type.includes('*') && !essence.includes('xml')) return 'json';
  return essence === 'text/plain' ? 'text' : undefined;
}

function syntaxNamedBy(essence: string): Syntax | undefined {
  if (JSON_LINES.test(essence)) return 'lines';
  if (isJson(essence)) return 'json';
  if (YAML.test(essence)) return 'yaml';
  return essence === FORM ? 'form' : undefined;
}

function readYaml(text: string): Value | undefined {
  const { root } = parseYaml(text, 'the body');
  return root && writtenDataOf(root);
}

function linesOf(text: string): string[] {
  return text.split(text.startsWith(RECORD_SEPARATOR) ? RECORD_SEPARATOR : '\n').filter((line) => line.trim());
}

/** The texts of the documents in a YAML stream that hold something. */
function yamlDocumentsOf(text: string): string[] {
  if (!/\n(?:---|\.\.\.)/.test(text)) return [text];
  const documents = yaml().parseAllDocuments(text, { schema: 'failsafe' });
  const filled = documents.filter(({ contents }) => contents && contents.range[1] > contents.range[0]);
  return filled.map(({ range }) => text.slice(range[0], range[2]));
}

/** A schema for a list describes all items of a stream together. Any other describes one, as `itemSchema` does. */
function checkItems(
  items: (Value | undefined)[],
  syntaxName: string,
  { schema, itemSchema, part }: Media,
  { schemas, direction }: Checker,
): Violation[] {
  if (!items.every((item) => item !== undefined)) {
    return [{ subject: `$[${items.indexOf(undefined)}]`, message: `is not valid ${syntaxName}`, rule: part }];
  }
  const isForAll = new Shape(schema).type === 'array';
  const forEach = [itemSchema ?? [], isForAll ? [] : schema].flat();
  return [
    ...(isForAll ? schemas.check(schema, items, direction, '$') : []),
    ...forEach.flatMap((one) => items.flatMap((item, index) => schemas.check(one, item, direction, `$[${index}]`))),
  ];
}
