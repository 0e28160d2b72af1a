import { isCollection, isMapping, isNumber, type Mapping, type Value } from '../../../src/values/value.ts';

/** Rewrites the forms of a schema that Venom takes and avsc refuses. */
export function toStrictSchema(schema: Value): Value {
  if (Array.isArray(schema)) return schema.map(toStrictSchema);
  if (!isMapping(schema)) return schema;
  const { type, items, values, fields } = schema;
  // {"type": {"type": "string"}} wraps a type once too often.
  if (isCollection(type)) return toStrictSchema(type);
  if (type === 'array' && items) return { ...schema, items: toStrictSchema(items) };
  if (type === 'map' && values) return { ...schema, values: toStrictSchema(values) };
  return Array.isArray(fields) ? { ...schema, fields: fields.map(toStrictField) } : schema;
}

function toStrictField(field: Value): Value {
  if (!isMapping(field) || field.type === undefined) return field;
  const type = toStrictSchema(field.type);
  return { ...field, type, ...strictDefaultOf(field, type) };
}

function strictDefaultOf({ default: written }: Mapping, type: Value): Mapping {
  const firstType = Array.isArray(type) ? type[0] : type;
  if (firstType === 'null' && written === 'null') return { default: null };
  // A default with many digits would otherwise be taken for a long.
  const isFloatingPoint = firstType === 'float' || firstType === 'double';
  return isFloatingPoint && isNumber(written) ? { default: Number(String(written)) } : {};
}
