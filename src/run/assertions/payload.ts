import { withEmbeddedJsonParsed } from '../../values/json/embedded.ts';
import type { JsonPath } from '../../values/jsonpath/query.ts';
import type { Lookup } from '../../values/lookup.ts';
import { followPath } from '../../values/path.ts';
import { withheldLookup } from '../../values/trail.ts';
import { getKey, isMapping, type Mapping, type Value } from '../../values/value.ts';
import { type Withheld, withheldAt } from '../../values/withheld.ts';
import type { StepResult } from '../outcome.ts';
import { whyNeverInResult } from './result-fields.ts';

const PAYLOAD_FIELDS = ['bodyjson', 'systemoutjson', 'contentjson'];

/** The field of a result that `$` stands for. */
interface Payload {
  /** `undefined` if the field holds no JSON. */
  readonly value: Value | undefined;
  readonly withheld: Withheld | undefined;
}

/** Follows a JSONPath into a result's JSON, or into the whole result where there is no such field. */
export function lookUpJsonPath(text: string, jsonPath: JsonPath, { root, shape }: StepResult): Lookup {
  const payload = payloadOf(root);
  const lookup = payload ? inPayload(jsonPath, payload, root) : jsonPath(withEmbeddedJsonParsed(root.result ?? null));
  if (hasFound(lookup)) return lookup;
  const { firstName = '' } = jsonPath;
  // `$` already stands for the result or its JSON, so `$.result.…` is a dotted path with a `$` too many.
  if (firstName === 'result' && followPath(root, text, 'loose', 1) !== undefined) {
    return { ...lookup, nearMiss: text.slice('$.'.length) };
  }
  const repeatsField = PAYLOAD_FIELDS.includes(firstName) && payload !== undefined;
  if (repeatsField && followPath(root, `result${text.slice(1)}`, 'exact') !== undefined) {
    return { ...lookup, nearMiss: text.replace(`.${firstName}`, '') };
  }
  const plainStart = payload ? undefined : /^\$((?:\.\w+|\[\d+\])+)/.exec(text)?.[1];
  const never = plainStart && shape && whyNeverInResult(`result${plainStart}`, shape);
  return never ? { ...lookup, ending: 'impossible', reason: `${never.reason}; ${never.help}` } : lookup;
}

function inPayload(jsonPath: JsonPath, payload: Payload, root: Mapping): Lookup {
  const { value, withheld } = payload;
  const inField = () =>
    value === undefined ? withoutJson(jsonPath, root, withheld) : asWithheld(jsonPath(value), withheld);
  const whole = withheld?.readWhole?.();
  if (whole === undefined) return inField();

  const inWhole = jsonPath(whole);
  if (inWhole.ending === 'value' || jsonPath.firstName === undefined) return inWhole;
  // A name that the whole does not have may still mean the first of its records, or a field of the result.
  const named = inField();
  return hasFound(named) ? named : inWhole;
}

/** `$` then stands for the whole result. That is evidence only for a path that names one of its fields. */
function withoutJson(jsonPath: JsonPath, root: Mapping, withheld: Withheld | undefined): Lookup {
  const lookup = jsonPath(withEmbeddedJsonParsed(root.result ?? null));
  const { firstName } = jsonPath;
  const namesField = firstName !== undefined && isMapping(root.result) && getKey(root.result, firstName) !== undefined;
  if (namesField && !withheld?.isBrokenJson) return lookup;
  const { value, isMatchList } = lookup;
  const cause = withheld?.reason ?? 'the text to read JSON from is empty';
  if (hasFound(lookup)) return { value, isMatchList, ending: 'withheld', reason: `${cause}, so $ is the whole result` };
  return { value, isMatchList, ending: withheld ? 'withheld' : 'key-missing', reason: cause };
}

/** A twin of a user executor's output stands beside `result`, under its whole path. */
function payloadOf(root: Mapping): Payload | undefined {
  const result = isMapping(root.result) ? root.result : {};
  const payloads = PAYLOAD_FIELDS.flatMap((field): Payload[] => {
    const path = `result.${field}`;
    const [mapping, key] = getKey(root, path) !== undefined || withheldAt(root, path) ? [root, path] : [result, field];
    const [value, withheld] = [getKey(mapping, key), withheldAt(mapping, key)];
    if (value === undefined && !withheld) return [];
    const isStandIn = value === '' || (withheld !== undefined && !withheld.isPartial);
    return [{ value: isStandIn ? undefined : value, withheld }];
  });
  return payloads.find(({ value }) => value !== undefined) ?? payloads[0];
}

function asWithheld(lookup: Lookup, withheld: Withheld | undefined): Lookup {
  if (!withheld) return lookup;
  const { ending, reason } = withheldLookup(lookup.ending === 'value' ? lookup.value : undefined, withheld, false);
  return { value: lookup.value, isMatchList: lookup.isMatchList, ending, reason };
}

export function hasFound({ value, isMatchList }: Lookup): boolean {
  return isMatchList && Array.isArray(value) ? value.length > 0 : value !== undefined;
}
