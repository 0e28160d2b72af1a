import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { formatJson } from '../../../src/values/json/format.ts';
import { parseJson } from '../../../src/values/json/parse.ts';
import { entriesOf, isMapping, type Mapping, mappingOf, type Value } from '../../../src/values/value.ts';
import type { HttpInput } from '../input.ts';
import { BODY_KEYS, type Body } from './body.ts';

const KEY = 'bodyfile_overrides';

/** The JSON of a body file, with a step's own values laid over it. */
export function buildOverriddenBody(input: HttpInput, context: StepContext): Body {
  const { bodyfile, bodyfile_overrides: overrides } = input;
  if (!bodyfile || BODY_KEYS.some((key) => key !== 'bodyfile' && input[key] !== undefined)) {
    throw new InputError(`"${KEY}" needs "bodyfile", and no other body`, KEY);
  }
  if (!isMapping(overrides)) throw new InputError(`${KEY} must be a mapping`, KEY);
  const { text, path } = context.readText(bodyfile, 'bodyfile');
  const base = parseJson(input.preserve_bodyfile ? text : context.render(text, path));
  if (!isMapping(base)) throw new InputError(`${KEY} needs a bodyfile that holds a JSON object`, 'bodyfile');
  const merged = mergePatch(base, overrides, [], context);
  return { bytes: Buffer.from(formatJson(merged)), contentType: 'application/json' };
}

/** As in RFC 7386: mappings merge, null removes a key, and anything else replaces. */
function mergePatch(base: Value | undefined, patch: Mapping, path: readonly string[], context: StepContext): Mapping {
  const merged = new Map(isMapping(base) ? entriesOf(base) : []);
  for (const [key, value] of entriesOf(patch)) {
    const place = [...path, key];
    if (isMapping(value)) merged.set(key, mergePatch(merged.get(key), value, place, context));
    else if (value !== null) merged.set(key, value);
    // A step that tests a missing field would send the whole body if the name were misspelt.
    else if (!merged.delete(key)) context.warn(`the body file has no "${place.join('.')}" to remove`, [KEY, ...place]);
  }
  return mappingOf(merged);
}
