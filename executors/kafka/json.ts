import { InputError, type Place, type StepContext, type TextFile } from '../../src/contract/executor.ts';
import { messageOf } from '../../src/support/errors.ts';
import { parseJson, parseLeadingJson } from '../../src/values/json/parse.ts';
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

export function parseAvroValue(text: string, place: Place, { warn }: StepContext): Value {
  const whole = parseJson(text);
  if (whole !== undefined) return whole;
  const first = parseLeadingJson(text);
  if (first === undefined) throw new InputError(`with Avro, a value must be JSON: ${syntaxErrorIn(text)}`, place);
  warn('only the first JSON value of this text is used', place);
  return first;
}

function findSyntaxError(file: TextFile): { cause: string; place: Place } {
  const complaint = syntaxErrorIn(file.text);
  const [, cause = complaint, position] = /^(.*?)(?: in JSON)? at position (\d+)/s.exec(complaint) ?? [];
  const start = position === undefined ? findOffset(complaint, file.text) : Number(position);
  return { cause, place: { file, start, end: start + 1 } };
}

function syntaxErrorIn(text: string): string {
  try {
    JSON.parse(text);
    return 'it cannot be read';
  } catch (error) {
    // Some of these messages quote a cut of the text, in which a secret could no longer be found and hidden.
    return messageOf(error).replace(/, (?:\.\.\.)?".*is not valid JSON$/s, '');
  }
}

/** Node gives no position for a stray token. It is the last character of the shortest start that draws the complaint. */
function findOffset(complaint: string, text: string): number {
  if (!complaint.startsWith('Unexpected token')) return Math.max(0, text.trimEnd().length - 1);
  let [first, last] = [0, text.length - 1];
  while (first < last) {
    const middle = Math.floor((first + last) / 2);
    if (syntaxErrorIn(text.slice(0, middle + 1)) === complaint) last = middle;
    else first = middle + 1;
  }
  return first;
}
