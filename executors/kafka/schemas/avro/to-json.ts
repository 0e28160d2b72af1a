import avro, { type Type, type types } from 'avsc';
import { ExactNumber, numberFromDigits, shortestFloat } from '../../../../src/values/number.ts';
import { mappingOf, type Value } from '../../../../src/values/value.ts';
import { branchNameOf } from './schema.ts';

const { ArrayType, MapType, RecordType, WrappedUnionType } = avro.types;

type Members = Record<string, unknown>;

/** Turns what avsc has read into Avro's JSON encoding. */
export function toJson(datum: unknown, type: Type): Value {
  if (datum === null) return null;
  if (type instanceof WrappedUnionType) return fromBranch(datum as Members, type);
  if (type instanceof RecordType) {
    return mappingOf(type.fields.map((field) => [field.name, toJson((datum as Members)[field.name], field.type)]));
  }
  if (type instanceof MapType) {
    return mappingOf(Object.entries(datum as Members).map(([key, item]) => [key, toJson(item, type.valuesType)]));
  }
  if (type instanceof ArrayType) return (datum as unknown[]).map((item) => toJson(item, type.itemsType));
  if (Buffer.isBuffer(datum)) return datum.toString('latin1');
  if (typeof datum === 'bigint') return numberFromDigits(String(datum));
  return typeof datum === 'number' ? fromNumber(datum, type) : (datum as string | boolean);
}

function fromBranch(wrapper: Members, { types: branches }: types.WrappedUnionType): Value {
  const taken = branches.filter(({ branchName = '' }) => Object.hasOwn(wrapper, branchName));
  return mappingOf(taken.map((branch) => [branchNameOf(branch), toJson(wrapper[branch.branchName ?? ''], branch)]));
}

/** JSON has no words for NaN and infinity, so they are written as Venom writes them. */
function fromNumber(number: number, { typeName }: Type): Value {
  if (Number.isNaN(number)) return null;
  if (!Number.isFinite(number)) return new ExactNumber(number > 0 ? '1e999' : '-1e999');
  return typeName === 'float' ? shortestFloat(number) : number;
}
