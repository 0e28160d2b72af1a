import type { Ajv, FuncKeywordDefinition } from 'ajv';
import { parseDecimal } from '../decimal.ts';
import { isJsonEqual } from '../equal.ts';
import { formatJson } from '../json/format.ts';
import { getKey, isMapping, type Value } from '../value.ts';
import { compareNumbers, isMultiple } from './numbers.ts';
import { keysOfPointer } from './pointer.ts';
import { firstRepeat } from './repeats.ts';
import { keywordIn } from './written.ts';

// ajv compares rounded numbers, and calls a mapping's own `valueOf`. These keywords judge the value as it was written.

/** The `this` of a validation. */
export interface ValidationSubject {
  readonly value: Value;
}

/** What ajv tells a keyword of the data's place. */
export interface DataPlace {
  readonly instancePath: string;
}

interface Rule {
  readonly type?: 'number' | 'array';
  /** The start of the message, which ends with the keyword's value. */
  readonly requirement: string;
  holds(value: Value, wanted: Value): boolean;
}

const RULES: Record<string, Rule> = {
  minimum: bound('>=', (order) => order >= 0),
  maximum: bound('<=', (order) => order <= 0),
  exclusiveMinimum: bound('>', (order) => order > 0),
  exclusiveMaximum: bound('<', (order) => order < 0),
  multipleOf: {
    type: 'number',
    requirement: 'must be multiple of',
    holds: (value, step) => isMultiple(String(value), parseDecimal(String(step))),
  },
  const: { requirement: 'must be', holds: isJsonEqual },
  enum: {
    requirement: 'must be one of',
    holds: (value, allowed) => Array.isArray(allowed) && allowed.some((one) => isJsonEqual(one, value)),
  },
  uniqueItems: {
    type: 'array',
    requirement: 'must have uniqueItems',
    holds: (value, isWanted) => isWanted !== true || !Array.isArray(value) || !firstRepeat(value),
  },
};

export function useExactKeywords(ajv: Ajv): void {
  for (const [keyword, rule] of Object.entries(RULES)) ajv.removeKeyword(keyword).addKeyword(define(keyword, rule));
}

/** The value that a piece of ajv's data stands for. */
export function writtenValue({ value }: ValidationSubject, data: unknown, place: DataPlace | undefined): Value {
  // Under `propertyNames` the data is a key, which no path leads to.
  if (typeof data === 'string') return data;
  return keysOfPointer(place?.instancePath ?? '').reduce(childOf, value);
}

export function childOf(parent: Value, key: string): Value {
  if (isMapping(parent)) return getKey(parent, key) ?? null;
  return Array.isArray(parent) ? (parent[Number(key)] ?? null) : null;
}

function bound(sign: string, accepts: (order: number) => boolean): Rule {
  const holds = (value: Value, limit: Value) => accepts(compareNumbers(String(value), String(limit)));
  return { type: 'number', requirement: `must be ${sign}`, holds };
}

function define(keyword: string, { type, requirement, holds }: Rule): FuncKeywordDefinition {
  return {
    keyword,
    type,
    errors: false,
    error: { message: ({ parentSchema }) => `${requirement} ${formatJson(argumentOf(keyword, parentSchema) ?? null)}` },
    validate(
      this: ValidationSubject | undefined,
      _rounded: unknown,
      data: unknown,
      schema: unknown,
      place?: DataPlace,
    ) {
      const wanted = argumentOf(keyword, schema);
      // There is no subject when ajv validates a schema against its draft.
      const value = this?.value === undefined ? (data as Value) : writtenValue(this, data, place);
      return wanted === undefined || holds(value, wanted);
    },
  };
}

/** In draft 4, an exclusive bound is a flag on the inclusive one. */
function argumentOf(keyword: string, schema: unknown): Value | undefined {
  const written = keywordIn(schema, keyword);
  if (!keyword.startsWith('exclusive') || typeof written !== 'boolean') return written;
  return written ? keywordIn(schema, keyword === 'exclusiveMinimum' ? 'minimum' : 'maximum') : undefined;
}
