import type { Field, Type } from 'protobufjs';
import { hasProperties } from '../../../../src/support/properties.ts';
import { shortestFloat } from '../../../../src/values/number.ts';
import { protobuf } from './library.ts';

/**
 * Adds the fields that Protobuf's JSON leaves out for being zero, false or empty: without them, a pattern that
 * forbids `paid: false` could never match. Floats get their shortest digits.
 */
export function completeJson(json: unknown, type: Type): unknown {
  // The JSON of a well-known type does not follow its fields.
  if (!hasProperties(json) || type.fullName.startsWith('.google.protobuf.')) return json;
  const entries = type.fieldsArray.flatMap((field) => {
    const value = Object.hasOwn(json, field.jsonName) ? completeField(json[field.jsonName], field) : zeroOf(field);
    return value === undefined ? [] : [[field.jsonName, value]];
  });
  const fields = Object.fromEntries(entries);
  return { ...fields, ...json, ...fields };
}

function completeField(value: unknown, field: Field): unknown {
  const completeItem = (item: unknown) => {
    if (field.resolvedType instanceof protobuf().Type) return completeJson(item, field.resolvedType);
    return field.type === 'float' && typeof item === 'number' ? shortestFloat(item) : item;
  };
  if (field.repeated && Array.isArray(value)) return value.map(completeItem);
  if (!field.map || !hasProperties(value)) return completeItem(value);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, completeItem(item)]));
}

/** `undefined` for a field that can tell "not set" from zero. */
function zeroOf({ map, repeated, hasPresence, resolvedType, type }: Field): unknown {
  if (map) return {};
  if (repeated) return [];
  if (hasPresence || resolvedType instanceof protobuf().Type) return undefined;
  if (resolvedType) return resolvedType.valuesById[0];
  if (type === 'bool') return false;
  if (type === 'string' || type === 'bytes') return '';
  return type.endsWith('64') ? '0' : 0;
}
