import { once } from '../../support/remember.ts';
import { isCollection, type Value } from '../value.ts';
import type { Withheld } from '../withheld.ts';
import { parseJson, parseJsonRecords, parseLeadingJson } from './parse.ts';

/** The parsed form that stands beside a text in a result, as `bodyjson` does beside `body`. */
export interface JsonTwin {
  /** As in Venom, the first JSON value of the text. `undefined` if it starts with none. */
  readonly value: Value | undefined;
  /** Set if the text holds more than that value. */
  readonly withheld?: Withheld;
}

/** `subject` names the text in a message: `the body`. */
export function readJsonTwin(text: string, subject: string): JsonTwin {
  const whole = parseJson(text);
  if (whole !== undefined || text.trim() === '') return { value: whole };
  const value = parseLeadingJson(text);
  if (value === undefined) {
    return { value, withheld: { reason: `${subject} is not valid JSON`, isBrokenJson: /^\s*[[{]/.test(text) } };
  }
  const reason = `${subject} goes on after its first JSON value, and only that one was read`;
  return { value, withheld: { reason, isPartial: true, readWhole: once(() => readRecords(text)) } };
}

/** For a text that was not parsed. Its JSON, if it is any, is read when a path first goes into it. */
export function unparsedJson(text: string, reason: string, { isRecords = false } = {}): Withheld {
  const read = () => (isRecords ? undefined : parseJson(text)) ?? readRecords(text);
  return { reason, readWhole: once(read) };
}

/** A document followed by a number, as `curl -w` prints it, is no list of records. */
function readRecords(text: string): Value | undefined {
  const records = parseJsonRecords(text);
  return Array.isArray(records) && records.every(isCollection) ? records : undefined;
}
