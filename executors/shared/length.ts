import { InputError, type Place } from '../../src/contract/executor.ts';

/** Refuses a text that is too long for its protocol's length field, on which the drivers fail in obscure ways. */
export function checkLength(text: string | undefined, maxBytes: number, name: string, place: Place = name): void {
  if (Buffer.byteLength(text ?? '') > maxBytes) throw new InputError(`${name} is longer than ${maxBytes} bytes`, place);
}
