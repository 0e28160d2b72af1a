import { InputError, type Place, type StepContext, type TextFile } from '../../src/contract/executor.ts';
import { parseJson, parseLeadingJson } from '../../src/values/json/parse.ts';
import { syntaxErrorIn } from '../../src/values/json/syntax-error.ts';
import type { Value } from '../../src/values/value.ts';

// Venom reads the first JSON value of a text and drops the rest. So does Krait, with a warning.

export function parseJsonFile(file: TextFile, { warn }: StepContext): Value {
  const whole = parseJson(file.text);
  if (whole !== undefined) return whole;
  const { cause, place } = findSyntaxError(file);
  const first = parseLeadingJson(file.text);
  if (first === undefined) throw new InputError(`${file.path} is not JSON: ${cause}`, place);
  warn(`only the first JSON value of ${file.path} is used`, place);
  return first;
}

/** `rule` says why the text must be JSON. */
export function parseJsonText(text: string, rule: string, place: Place, { warn }: StepContext): Value {
  const whole = parseJson(text);
  if (whole !== undefined) return whole;
  const first = parseLeadingJson(text);
  if (first === undefined) throw new InputError(`${rule}: ${syntaxErrorIn(text)}`, place);
  warn('only the first JSON value of this text is used', place);
  return first;
}

function findSyntaxError(file: TextFile): { cause: string; place: Place } {
  const error = syntaxErrorIn(file.text);
  const [, cause = error, position] = /^(.*?)(?: in JSON)? at position (\d+)/s.exec(error) ?? [];
  const start = position === undefined ? findOffset(error, file.text) : Number(position);
  return { cause, place: { file, start, end: start + 1 } };
}

/** Node gives no position for a stray token. It ends the shortest start of the text that gives this error. */
function findOffset(error: string, text: string): number {
  if (!error.startsWith('Unexpected token')) return Math.max(0, text.trimEnd().length - 1);
  let [first, last] = [0, text.length - 1];
  while (first < last) {
    const middle = Math.floor((first + last) / 2);
    if (syntaxErrorIn(text.slice(0, middle + 1)) === error) last = middle;
    else first = middle + 1;
  }
  return first;
}
