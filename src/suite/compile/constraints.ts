import type { Ajv } from 'ajv';
import type { Schema } from '../../contract/schema.ts';
import { lazyPackage } from '../../support/lazy.ts';
import type { Value } from '../../values/value.ts';

const ajvPackage = lazyPackage<typeof import('ajv')>('ajv');
let ajv: Ajv | undefined;

// `input.ts` handles these itself, since it converts values and needs a position for every message.
const STRUCTURAL = new Set([
  'type',
  'description',
  'properties',
  'additionalProperties',
  'required',
  'items',
  'namesTemplateFile',
  'isPath',
  'isData',
  'aliases',
  'secret',
  'isSeldomSet',
  'isAuth',
  'isWrittenPath',
  'isInspectedInParts',
]);

export function hasConstraints(schema: Schema): boolean {
  for (const keyword in schema) if (!STRUCTURAL.has(keyword)) return true;
  return false;
}

/**
 * What is wrong with a value of the right type, to be read after its name: `must be >= 0`.
 * Loading ajv takes longer than a short run, so it is left for the keywords that need it.
 */
export function violationOf(value: Value, schema: Schema): string | undefined {
  if (!hasConstraints(schema)) return undefined;
  if (schema.enum) {
    return schema.enum.some((option) => option === value) ? undefined : `must be one of ${schema.enum.join(', ')}`;
  }
  if (isWithinBounds(value, schema)) return undefined;
  ajv ??= new (ajvPackage().Ajv)({ strict: false });
  if (ajv.validate(schema, value)) return undefined;
  const [error] = ajv.errors ?? [];
  return [error?.instancePath, error?.message].filter(Boolean).join(' ');
}

/** Whether a number fits a schema whose only constraints are a minimum and a maximum. */
function isWithinBounds(value: Value, { minimum = -Infinity, maximum = Infinity, ...others }: Schema): boolean {
  if (typeof value !== 'number' || typeof minimum !== 'number' || typeof maximum !== 'number') return false;
  if (others.type !== 'number' || hasConstraints(others)) return false;
  return value >= minimum && value <= maximum;
}
