import { isCollection, isMapping, type Value } from '../../../../src/values/value.ts';

const BUILT_IN = /^(?:null|boolean|int|long|float|double|bytes|string|record|error|enum|array|map|fixed)$/;

/** Rewrites the forms of a schema that Venom or Java takes and avsc refuses. */
export function toStrictSchema(schema: Value): Value {
  if (Array.isArray(schema)) return schema.map(toStrictSchema);
  if (!isMapping(schema)) return schema;
  const { type, items, values, fields } = schema;
  // {"type": {"type": "string"}} and {"type": "EarlierName"} wrap a type once too often.
  if (isCollection(type)) return toStrictSchema(type);
  if (typeof type === 'string' && !BUILT_IN.test(type)) return type;
  if (type === 'array' && items) return { ...schema, items: toStrictSchema(items) };
  if (type === 'map' && values) return { ...schema, values: toStrictSchema(values) };
  return Array.isArray(fields) ? { ...schema, fields: fields.map(toStrictField) } : schema;
}

function toStrictField(field: Value): Value {
  if (!isMapping(field) || field.type === undefined) return field;
  const type = toStrictSchema(field.type);
  const firstType = Array.isArray(type) ? type[0] : type;
  const hasQuotedNull = firstType === 'null' && field.default === 'null';
  return { ...field, type, ...(hasQuotedNull && { default: null }) };
}
