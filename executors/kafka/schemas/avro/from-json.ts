import avro, { type Type, type types } from 'avsc';
import { fitsInt64 } from '../../../../src/values/number.ts';
import { toText } from '../../../../src/values/text.ts';
import {
  describeKind,
  entriesOf,
  getKey,
  isMapping,
  isNumber,
  keysOf,
  type Mapping,
  type Value,
} from '../../../../src/values/value.ts';
import { branchNameOf, writtenDefaultOf } from './schema.ts';

// avsc's own reader of Avro's JSON encoding uses JSON.parse, which rounds a long, and does not say where it failed.

const { ArrayType, EnumType, FixedType, MapType, RecordType, WrappedUnionType } = avro.types;

type Convert = (value: Value, type: Type, path: string) => unknown;

/** Turns a value in Avro's JSON encoding into what avsc writes. `path` leads to it, for messages. */
export function fromJson(value: Value, type: Type, path: string): unknown {
  return type instanceof WrappedUnionType ? toBranch(value, type, path) : toDatum(value, type, path, fromJson);
}

/** A default names no branch of a union, so it goes to the first that takes it. */
function fromDefault(value: Value, type: Type, path: string): unknown {
  if (!(type instanceof WrappedUnionType)) {
    const isNonFinite = /^(?:float|double)$/.test(type.typeName) && /^(?:NaN|-?Infinity)$/.test(toText(value));
    return isNonFinite ? Number(value) : toDatum(value, type, path, fromDefault);
  }
  if (value === null && hasNullBranch(type)) return null;
  for (const branch of type.types) {
    try {
      return { [String(branch.branchName)]: fromDefault(value, branch, path) };
    } catch {
      // The next branch may take it.
    }
  }
  throw new Error(`${path} fits no branch of its union`);
}

function toDatum(value: Value, type: Type, path: string, convert: Convert): unknown {
  if (type instanceof RecordType && isMapping(value)) return toRecord(value, type, path, convert);
  if (type instanceof MapType && isMapping(value)) {
    const entries = entriesOf(value).map(([key, item]) => [key, convert(item, type.valuesType, `${path}.${key}`)]);
    return Object.fromEntries(entries);
  }
  if (type instanceof ArrayType && Array.isArray(value)) {
    return value.map((item, index) => convert(item, type.itemsType, `${path}[${index}]`));
  }
  const scalar = toScalar(value, type);
  if (scalar !== undefined && type.isValid(scalar)) return scalar;
  throw new Error(`${path} must be ${describeType(type)}, not ${isNumber(value) ? value : describeKind(value)}`);
}

function toRecord(value: Mapping, type: types.RecordType, path: string, convert: Convert): object {
  const { fields, name: recordName = 'its record' } = type;
  const stray = keysOf(value).find((key) => !fields.some(({ name }) => name === key));
  if (stray !== undefined) throw new Error(`${path}.${stray} is not a field of ${recordName}`);
  const entries = fields.map((field) => {
    const written = getKey(value, field.name);
    const fieldPath = `${path}.${field.name}`;
    return [field.name, written === undefined ? defaultOf(field, fieldPath) : convert(written, field.type, fieldPath)];
  });
  return Object.fromEntries(entries);
}

function defaultOf(field: types.Field, path: string): unknown {
  const written = writtenDefaultOf(field);
  if (written === undefined) throw new Error(`${path} is missing, and has no default`);
  return fromDefault(written, field.type, `the default of ${path}`);
}

function hasNullBranch(union: types.WrappedUnionType): boolean {
  return union.types.some(({ typeName }) => typeName === 'null');
}

function toBranch(value: Value, union: types.WrappedUnionType, path: string): object | null {
  if (value === null && hasNullBranch(union)) return null;
  const branches = union.types;
  const [[name, item] = [], ...others] = isMapping(value) ? entriesOf(value) : [];
  const branch = branches.find((type) => name === type.branchName || name === branchNameOf(type));
  if (branch && item !== undefined && others.length === 0) {
    return { [String(branch.branchName)]: fromJson(item, branch, `${path}.${name}`) };
  }
  const forms = branches.map((type) => (type.typeName === 'null' ? 'null' : `{"${type.branchName}": …}`));
  throw new Error(`${path} is a union, so it must be ${forms.join(' or ')}`);
}

function toScalar(value: Value, { typeName }: Type): unknown {
  if (typeName === 'bytes' || typeName === 'fixed') {
    const hasOnlyBytes = typeof value === 'string' && !/[\u0100-\uFFFF]/.test(value);
    return hasOnlyBytes ? Buffer.from(value, 'latin1') : undefined;
  }
  if (typeName === 'abstract:long') return isNumber(value) ? toLong(String(value)) : undefined;
  if (typeName === 'float' || typeName === 'double') return toFloatingPoint(value, typeName);
  if (typeName === 'record') return undefined;
  return isNumber(value) ? Number(String(value)) : value;
}

/** As in Venom, NaN is written as null and infinity as 1e999. Any other number must fit. */
function toFloatingPoint(value: Value, typeName: 'float' | 'double'): number | undefined {
  if (value === null) return Number.NaN;
  if (!isNumber(value)) return undefined;
  const number = Number(String(value));
  const stored = typeName === 'float' ? Math.fround(number) : number;
  return Number.isFinite(stored) || /^-?1e999$/.test(String(value)) ? number : undefined;
}

function toLong(digits: string): bigint | undefined {
  if (!/^-?\d+$/.test(digits)) return undefined;
  const long = BigInt(digits);
  return fitsInt64(long) ? long : undefined;
}

function describeType(type: Type): string {
  if (type instanceof EnumType) return `one of ${type.symbols.join(', ')}`;
  if (type instanceof FixedType) return `text of ${type.size} characters up to \\u00FF`;
  if (type.typeName === 'bytes') return 'text of characters up to \\u00FF';
  return `an Avro ${type.typeName.replace('abstract:', '')}`;
}
