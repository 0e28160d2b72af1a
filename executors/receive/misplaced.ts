// Services wrap an event in an envelope, or send several in a list, and a pattern easily forgets that.
import { RULE_NAMES } from '../../src/values/pattern.ts';
import { entriesOf, isMapping, keysOf, type Mapping, mappingOf, type Value } from '../../src/values/value.ts';
import { blur, parseInnerJson } from './bend.ts';

const MAX_DEPTH = 3;

interface Rearrangement {
  /** Where the message has the part. */
  readonly path: string;
  /** The JSON with the keys of that part at its top. Of two keys with one name, the outer one stays. */
  readonly json: Mapping;
}

/** Gives the JSON of a message once for each mapping inside it, also inside a text, with only the keys that a pattern names. */
export function liftInnerMappings(whole: Value, pattern: Value): Generator<Rearrangement> {
  const names = new Set(namedKeys(pattern).map(blur));

  function* descend(value: Value, outer: Mapping, path: string, depth: number): Generator<Rearrangement> {
    if (depth > MAX_DEPTH) return;
    const json = typeof value === 'string' ? parseInnerJson(value) : value;
    const named = isMapping(json) ? entriesOf(json).filter(([key]) => names.has(blur(key))) : [];
    const lifted = mappingOf([...named, ...entriesOf(outer)]);
    if (depth > 0 && named.length > 0) yield { path, json: lifted };
    for (const [step, inner] of childrenOf(json)) yield* descend(inner, lifted, path + step, depth + 1);
  }
  return descend(whole, {}, 'json', 0);
}

/** Each item or value, with what leads to it in a path. */
function childrenOf(json: Value | undefined): [step: string, inner: Value][] {
  if (Array.isArray(json)) return json.map((item, index) => [`[${index}]`, item]);
  return isMapping(json) ? entriesOf(json).map(([key, inner]) => [`.${key}`, inner]) : [];
}

/** Whether a pattern names keys, and none of the JSON that came has them all at its top. */
export function looksInWrongPlace(pattern: Value | undefined, known: readonly (Value | undefined)[]): boolean {
  const keys = namedKeys(pattern);
  return keys.length > 0 && !known.some((json) => isMapping(json) && keys.every((key) => Object.hasOwn(json, key)));
}

function namedKeys(pattern: Value | undefined): string[] {
  return isMapping(pattern) ? keysOf(pattern).filter((key) => !RULE_NAMES.includes(key)) : [];
}
