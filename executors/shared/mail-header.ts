import { InputError, type Place } from '../../src/contract/executor.ts';

/** Puts a subject on one line, since a line break would start another header, or the body. */
export function toOneLine(subject: string): string {
  return subject.trim().replace(/[\r\n]+/g, ' ');
}

/** Refuses addresses with a line break. Joining them, as for a subject, could send the mail to the wrong person. */
export function checkAddresses(addresses: string, key: string, place: Place = key): string {
  const trimmed = addresses.trim();
  if (/[\r\n\0]/.test(trimmed)) throw new InputError(`${key} must be on one line`, place);
  return trimmed;
}
