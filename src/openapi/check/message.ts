import type { Value } from '../../values/value.ts';
import { mediaFor } from '../document/media.ts';
import type { Media, Parameter } from '../document/model.ts';
import type { Part } from '../document/part.ts';
import type { Schemas } from '../schema/schemas.ts';
import { Shape } from '../schema/shape.ts';
import type { Direction } from '../schema/translate.ts';
import type { Quoting, Violation } from '../schema/violation.ts';
import { withSchemaTypes } from './parse.ts';

/** What requests and responses have in common. */
export interface Message {
  readonly headers: ReadonlyMap<string, readonly string[]>;
  readonly body: Buffer;
}

export interface Checker {
  readonly schemas: Schemas;
  readonly direction: Direction;
}

export function headerOf({ headers }: Message, name: string): readonly string[] | undefined {
  return [...headers].find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
}

/** Quotes a value only if it is one of these texts, whole and unchanged. */
export function quotingOnly(texts: readonly string[]): Quoting {
  return { allowsValue: (text) => texts.includes(text), allowsKey: () => true };
}

/** `read` gives the texts that were sent, or nothing if the parameter is absent. `lines` are those of a header. */
export function checkParameter(
  parameter: Parameter,
  subject: string,
  read: (shape: Shape) => Value | undefined,
  checker: Checker,
  lines: readonly string[] = [],
): Violation[] {
  const { schema, isRequired, part, style, explode } = parameter;
  const shape = new Shape(schema);
  const texts = read(shape);
  if (texts === undefined) return isRequired ? [{ subject, message: 'is required, and missing', rule: part }] : [];
  if (texts === '' && part.get('allowEmptyValue').isTrue) return [];
  const value = style === 'json' ? texts : withTypes(texts, shape, checker);
  // In the other styles, the keys of a mapping are cut out of the parameter's value.
  const hasOwnKeys = style === 'deepObject' || (style === 'form' && explode);
  const allowsKey = (key: string) => hasOwnKeys || shape.propertyNames.includes(key);
  return checker.schemas.check(schema, value, checker.direction, subject, { ...quotingOnly(lines), allowsKey });
}

export function withTypes(texts: Value, shape: Shape, { schemas, direction }: Checker): Value {
  return withSchemaTypes(texts, shape, ({ parts }, value) =>
    parts.every((part) => schemas.accepts(part, value, direction)),
  );
}

/** The documented media type of a message, or why there is none. */
export function mediaOf(message: Message, content: readonly Media[], rule: Part): Media | Violation {
  const type = headerOf(message, 'Content-Type')?.[0];
  const media = mediaFor(content, type ?? 'application/octet-stream');
  if (media) return media;
  const documented = content.map((one) => one.type).join(' or ');
  const listed = rule.get('content').exists ? rule.get('content') : rule;
  return { subject: 'Content-Type', message: `must be ${documented}, and is ${type ?? 'missing'}`, rule: listed };
}
