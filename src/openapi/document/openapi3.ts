import { essenceOf, FORM, isJson } from './media.ts';
import {
  type Encoding,
  type Location,
  type Media,
  type Parameter,
  type RequestBody,
  type Serialisation,
  STYLES,
} from './model.ts';
import type { Part } from './part.ts';
import { schemaOf } from './schema-key.ts';

export function readParameter(part: Part, name: string, location: Location): Parameter {
  const common = { part, name, location, isRequired: location === 'path' || part.get('required').isTrue };
  const [media] = readContent(part);
  if (media) {
    const examples = () => [...examplesOf(part), ...media.examples()];
    return { ...common, schema: media.schema, examples, style: isJson(media.type) ? 'json' : 'simple', explode: false };
  }
  const serialisation = readSerialisation(part, location === 'query' || location === 'cookie' ? 'form' : 'simple');
  return { ...common, ...serialisation, schema: schemaOf(part), examples: () => examplesOf(part) };
}

export function readRequestBody(operation: Part): RequestBody | undefined {
  const part = operation.get('requestBody').resolved();
  return part.exists ? { part, isRequired: part.get('required').isTrue, content: readContent(part) } : undefined;
}

export function readContent(owner: Part): Media[] {
  return owner.get('content').members().map(readMedia);
}

/** OpenAPI 3.2 can describe the whole query as one form, whose fields are then written as an exploded mapping's are. */
export function readQueryString(part: Part, name: string): Parameter {
  const [media] = readContent(part);
  if (!media || essenceOf(media.type) !== FORM)
    throw part.get('in').error(`a querystring is supported only as ${FORM}`);
  return { ...readParameter(part, name, 'query'), style: 'form', explode: true };
}

function readMedia(written: Part): Media {
  // A `$ref` to a schema, rather than to a media type, lacks its `schema` key, which `schemaOf` reports.
  const isShared = /mediaTypes\//.test(written.get('$ref').text ?? '');
  const part = isShared ? written.resolved() : written;
  const styled = part.get('encoding').members();
  const encodings = new Map(styled.map((field) => [field.name, readEncoding(field)]));
  const schemas = { schema: schemaOf(part), itemSchema: part.get('itemSchema') };
  return { part, type: written.name, ...schemas, examples: () => examplesOf(part), encodings };
}

function readEncoding(field: Part): Encoding {
  const contentType = field.get('contentType').text;
  const hasStyle = ['style', 'explode', 'allowReserved'].some((key) => field.get(key).exists);
  if (!hasStyle && isJson(contentType ?? '')) return { style: 'json', explode: false, contentType };
  return { ...readSerialisation(field, 'form'), contentType };
}

function readSerialisation(part: Part, usual: 'form' | 'simple'): Serialisation {
  const written = part.get('style').exists ? part.get('style').choice([...STYLES, 'cookie'], 'style') : usual;
  const style = written === 'cookie' ? 'form' : written;
  const explode = part.get('explode');
  return {
    style,
    explode: explode.exists ? explode.isTrue : style === 'form',
    allowsReserved: part.get('allowReserved').isTrue || written === 'cookie',
  };
}

function examplesOf(owner: Part): Part[] {
  const named = owner.get('examples').keys.map((name) => owner.get('examples').get(name).resolved());
  const values = named.flatMap((example) => [example.get('dataValue'), example.get('value')]);
  return [owner.get('example'), ...values].filter(({ exists }) => exists);
}
