import pg from 'pg';
import { formatJson } from '../../../src/values/json/format.ts';
import { parseJson } from '../../../src/values/json/parse.ts';
import { isMapping, type Value } from '../../../src/values/value.ts';
import type { Parameter } from '../../shared/database/parameters.ts';
import { formatOffset, parseVenomTime } from '../../shared/database/time.ts';
import { formatArray } from './arrays.ts';
import { JSON_TYPES } from './cells.ts';
import { type ArrayType, type ArrayTypes, describeParameters } from './types.ts';

type Bindable = string | Buffer | null;

const { builtins } = pg.types;
const DATES = new Set<number>([builtins.DATE, builtins.TIMESTAMP, builtins.TIMESTAMPTZ]);
const CLOCKS = new Set<number>([builtins.TIME, builtins.TIMETZ]);

/** A list may be meant as JSON or as an array, and a captured time as text or as a time. The placeholder's type tells. */
export async function bindParameters(
  client: pg.Client,
  sql: string,
  parameters: readonly Parameter[],
  arrayTypes: ArrayTypes,
): Promise<Bindable[]> {
  const values = parameters.map(toBindable);
  const dependsOnType = (value: Bindable) => typeof value === 'string' && (value[0] === '[' || parseVenomTime(value));
  if (!values.some(dependsOnType)) return values;

  const typeIds = await describeParameters(client, sql);
  await arrayTypes.learn(client, typeIds);
  return values.map((value, index) => {
    const typeId = typeIds[index];
    if (typeof value !== 'string' || typeId === undefined) return value;
    const arrayType = arrayTypes.get(typeId);
    return arrayType ? spellArray(value, arrayType) : spellTime(value, typeId);
  });
}

/** Every parameter but bytes is sent as text. A number is spelt without an exponent, which a text column would keep. */
function toBindable(parameter: Parameter): Bindable {
  if (parameter === null || Buffer.isBuffer(parameter)) return parameter;
  const text = String(parameter);
  if (typeof parameter !== 'number' || !text.includes('e')) return text;
  return parameter.toLocaleString('en-US', { useGrouping: false, maximumSignificantDigits: 21 });
}

function spellArray(json: string, { itemTypeId, delimiter }: ArrayType): string {
  const list = parseJson(json);
  if (!Array.isArray(list)) return json;
  return formatArray(list, delimiter, (item: Value) => {
    if (JSON_TYPES.has(itemTypeId) || isMapping(item)) return formatJson(item);
    return Array.isArray(item) ? undefined : spellTime(String(item), itemTypeId);
  });
}

function spellTime(text: string, typeId: number): string {
  const moment = DATES.has(typeId) || CLOCKS.has(typeId) ? parseVenomTime(text) : undefined;
  if (!moment) return text;
  const clock = moment.clock + formatOffset(moment.offset ?? 0, ':');
  return DATES.has(typeId) ? `${moment.date} ${clock}` : clock;
}
