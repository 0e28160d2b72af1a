import type { Mapping } from '../../values/value.ts';
import { essenceOf, FORM, MULTIPART } from '../document/media.ts';
import type { Operation, Parameter } from '../document/model.ts';
import { encodeAll } from '../request/serialise.ts';
import type { Schemas } from '../schema/schemas.ts';
import type { Shape } from '../schema/shape.ts';
import type { Violation } from '../schema/violation.ts';
import { checkBody } from './body.ts';
import { checkForm, isWronglyRepeated, repeated } from './form.ts';
import { type Checker, checkParameter, headerOf, type Message, mediaOf } from './message.ts';
import { fromHeader, fromPairs, fromPath, literalPairsOf, type Pair, pairsOf } from './parse.ts';

export interface SentRequest extends Message {
  readonly query: string;
  readonly variables: ReadonlyMap<string, string>;
  /** The parts of a multipart body that Krait wrote. A file has no text. */
  readonly parts?: readonly { readonly name: string; readonly text?: string }[];
}

export function checkRequest(sent: SentRequest, operation: Operation, schemas: Schemas): Violation[] {
  const checker: Checker = { schemas, direction: 'request' };
  const inParameters = operation.parameters.flatMap((parameter) => {
    const { name, location, part } = parameter;
    const subject = `${location} ${name}`;
    if (location === 'query' && isWronglyRepeated(name, pairsOf(sent.query), parameter)) return repeated(subject, part);
    const lines = location === 'header' ? headerOf(sent, name) : undefined;
    return checkParameter(parameter, subject, (shape) => readParameter(parameter, sent, shape), checker, lines);
  });
  return [...inParameters, ...checkContent(sent, operation, checker)];
}

function readParameter(parameter: Parameter, sent: SentRequest, shape: Shape) {
  const { name, location } = parameter;
  if (location === 'query') return fromPairs(name, pairsOf(sent.query), parameter, shape) ?? freeForm(shape, sent);
  if (location === 'cookie') {
    return fromPairs(name, literalPairsOf(headerOf(sent, 'Cookie')?.join(';') ?? '', /;\s*/), parameter, shape);
  }
  if (location === 'path') return fromPath(name, sent.variables.get(name) ?? '', parameter, shape);
  const values = headerOf(sent, name);
  return values && fromHeader(values, parameter, shape);
}

/**
 * If a mapping's schema names no keys, they cannot be told from the other query parameters, so any query counts as
 * giving it.
 */
function freeForm(shape: Shape, { query }: SentRequest): Mapping | undefined {
  const isOpen = shape.type === 'object' && shape.propertyNames.length === 0 && !shape.first('minProperties');
  return isOpen && query !== '' ? {} : undefined;
}

function checkContent(sent: SentRequest, { body, part }: Operation, checker: Checker): Violation[] {
  const type = essenceOf(headerOf(sent, 'Content-Type')?.[0] ?? '');
  // An empty body counts as missing, except that a form without fields is empty too.
  if (sent.body.length === 0 && !(body && type === FORM)) {
    return body?.isRequired ? [{ subject: 'the body', message: 'is required, and missing', rule: body.part }] : [];
  }
  if (!body) return [{ subject: 'the body', message: 'must be empty, since none is documented', rule: part }];
  if (body.content.length === 0) return [];

  const media = mediaOf(sent, body.content, body.part);
  if ('subject' in media) return [media];
  if (type !== MULTIPART || !sent.parts) return checkBody(sent, media, checker);
  const pairs = sent.parts.map(({ name, text = 'file' }): Pair => [name, encodeAll(text)]);
  return checkForm(pairs, { ...media, encodings: undefined }, checker);
}
