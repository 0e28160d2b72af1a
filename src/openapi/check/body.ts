import { decodeCharset, withoutByteOrderMark } from '../../files/encoding.ts';
import { parseJson } from '../../values/json/parse.ts';
import type { Value } from '../../values/value.ts';
import { parseYaml } from '../../values/yaml/parse.ts';
import { writtenDataOf } from '../../values/yaml/tree.ts';
import { essenceOf, FORM, isJson } from '../document/media.ts';
import type { Media } from '../document/model.ts';
import { Shape } from '../schema/shape.ts';
import type { Violation } from '../schema/violation.ts';
import { checkEncodedForm } from './form.ts';
import { type Checker, headerOf, type Message, quotingOnly, withTypes } from './message.ts';
import { pairsOf } from './parse.ts';

const JSON_LINES = /[/+](?:x-)?(?:ndjson|jsonl|jsonlines|json-seq)$/;
const YAML = /[/+](?:x-)?ya?ml$/;
/** `application/json-seq` starts each item with this, and an item may have several lines. */
const RECORD_SEPARATOR = '\u001e';

type Syntax = 'json' | 'lines' | 'yaml' | 'form' | 'text';

/** Holds a body against its schema, if Krait can read its type. */
export function checkBody(message: Message, media: Media, checker: Checker): Violation[] {
  const type = contentTypeOf(message);
  const syntax = syntaxOf(type, media);
  if (syntax === undefined) return [];
  const text = withoutByteOrderMark(decodeCharset(message.body, /charset="?([^";\s]+)/i.exec(type)?.[1]));
  if (syntax === 'form') return checkEncodedForm(pairsOf(text), media, checker);
  if (syntax === 'lines') return checkLines(text, media, checker);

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
  const isDescribed = shape.type !== 'string' && (shape.type !== undefined || shape.alternatives.length > 0);
  return (isDescribed || !!media.itemSchema?.exists) && !shape.isFile && !syntaxOf(contentTypeOf(message), media);
}

function contentTypeOf(message: Message): string {
  return headerOf(message, 'Content-Type')?.[0] ?? '';
}

function syntaxOf(type: string, media: Media): Syntax | undefined {
  const essence = essenceOf(type);
  const shape = new Shape(media.schema);
  if (shape.isFile) return undefined;
  if (isJson(essence)) return 'json';
  const isReadable = JSON_LINES.test(essence) || YAML.test(essence) || essence === FORM;
  if (shape.type === 'string' && (isReadable || essence.startsWith('text/'))) return 'text';
  if (JSON_LINES.test(essence)) return 'lines';
  if (YAML.test(essence)) return media.schema.exists ? 'yaml' : undefined;
  if (essence === FORM) return 'form';
  // Under a media range such as `application/*`, an error page must not pass for the documented object.
  const isStructured = shape.type === 'object' || shape.type === 'array';
  if (isStructured && media.type.includes('*') && !essence.includes('xml')) return 'json';
  return essence === 'text/plain' ? 'text' : undefined;
}

function readYaml(text: string): Value | undefined {
  const { root } = parseYaml(text, 'the body');
  return root && writtenDataOf(root);
}

/** A schema for a list describes all lines together. Any other describes one, as `itemSchema` does. */
function checkLines(text: string, { schema, itemSchema, part }: Media, { schemas, direction }: Checker): Violation[] {
  const lines = text.split(text.startsWith(RECORD_SEPARATOR) ? RECORD_SEPARATOR : '\n').filter((line) => line.trim());
  const items = lines.map((line) => parseJson(line));
  if (!items.every((item) => item !== undefined)) {
    return [{ subject: `$[${items.indexOf(undefined)}]`, message: 'is not valid JSON', rule: part }];
  }
  const isForAll = new Shape(schema).type === 'array';
  const forEach = [itemSchema ?? [], isForAll ? [] : schema].flat();
  return [
    ...(isForAll ? schemas.check(schema, items, direction, '$') : []),
    ...forEach.flatMap((one) => items.flatMap((item, index) => schemas.check(one, item, direction, `$[${index}]`))),
  ];
}
