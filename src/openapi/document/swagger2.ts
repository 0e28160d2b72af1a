import { essenceOf, FORM, MULTIPART } from './media.ts';
import type { Location, Media, Parameter, RequestBody, Style } from './model.ts';
import type { Part } from './part.ts';
import { schemaOf } from './schema-key.ts';

const DELIMITED = new Map<string | undefined, Style>([
  ['ssv', 'spaceDelimited'],
  ['tsv', 'tabDelimited'],
  ['pipes', 'pipeDelimited'],
]);

/** In Swagger a parameter is its own schema. */
export function readParameter(part: Part, name: string, location: Location): Parameter {
  const format = part.get('collectionFormat').text;
  return {
    part,
    name,
    location,
    isRequired: location === 'path' || part.get('required').isTrue,
    schema: part,
    examples: () => [part.get('x-example')].filter(({ exists }) => exists),
    style: DELIMITED.get(format) ?? (location === 'query' ? 'form' : 'simple'),
    explode: format === 'multi',
  };
}

/** The body is among the parameters: one that is `in: body`, or several that are `in: formData`. */
export function readRequestBody(parameters: readonly Part[], consumes: readonly string[]): RequestBody | undefined {
  const part = parameters.find((parameter) => parameter.get('in').text === 'body');
  if (part) {
    const content = orAnyType(consumes).map((type) => ({ part, type, schema: schemaOf(part), examples: () => [] }));
    return { part, isRequired: part.get('required').isTrue, content };
  }
  const inForm = parameters.filter((parameter) => parameter.get('in').text === 'formData');
  const fields = inForm.map((field) => readParameter(field, field.get('name').text ?? '', 'query'));
  return inForm[0] && formOf(inForm[0], fields, consumes);
}

export function readContent(response: Part, produces: readonly string[]): Media[] {
  const schema = response.get('schema');
  if (!schema.exists) return [];
  return orAnyType(produces).map((type) => {
    const example = response.get('examples').get(type === '*/*' ? 'application/json' : type);
    return { part: schema, type, schema, examples: () => (example.exists ? [example] : []) };
  });
}

function formOf(part: Part, fields: readonly Parameter[], consumes: readonly string[]): RequestBody {
  const listed = consumes.filter((type) => [FORM, MULTIPART].includes(essenceOf(type)));
  const usual = fields.some(({ schema }) => schema.get('type').text === 'file') ? MULTIPART : FORM;
  const encodings = new Map(fields.map((field) => [field.name, field]));
  const types = listed.length > 0 ? listed : [usual];
  return {
    part,
    isRequired: fields.some(({ isRequired }) => isRequired),
    content: types.map((type) => ({ part, type, schema: part.get('schema'), examples: () => [], fields, encodings })),
  };
}

function orAnyType(types: readonly string[]): readonly string[] {
  return types.length > 0 ? types : ['*/*'];
}
