import { isJson } from './media.ts';
import { type Location, type Media, type Parameter, type RequestBody, type Serialisation, STYLES } from './model.ts';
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

function readMedia(part: Part): Media {
  const styled = part.get('encoding').members();
  const encodings = new Map(styled.map((field) => [field.name, readSerialisation(field, 'form')]));
  return { part, type: part.name, schema: schemaOf(part), examples: () => examplesOf(part), encodings };
}

function readSerialisation(part: Part, usual: 'form' | 'simple'): Serialisation {
  const style = part.get('style').exists ? part.get('style').choice(STYLES, 'style') : usual;
  const explode = part.get('explode');
  return {
    style,
    explode: explode.exists ? explode.isTrue : style === 'form',
    allowsReserved: part.get('allowReserved').isTrue,
  };
}

function examplesOf(owner: Part): Part[] {
  const named = owner.get('examples').keys.map((name) => owner.get('examples').get(name).resolved().get('value'));
  return [owner.get('example'), ...named].filter(({ exists }) => exists);
}
