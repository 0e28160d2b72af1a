import { InputError, type Place } from '../../src/contract/executor.ts';

/** A line break would start another header, or the body. */
export function oneLine(subject: string): string {
  return subject.trim().replace(/[\r\n]+/g, ' ');
}

/** Unlike a subject, addresses are not mended: the mail would go to someone who was not meant. */
export function checkedAddresses(addresses: string, key: string, place: Place = key): string {
  const trimmed = addresses.trim();
  if (/[\r\n\0]/.test(trimmed)) throw new InputError(`${key} must be on one line`, place);
  return trimmed;
}
