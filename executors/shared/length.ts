import { InputError, type Place } from '../../src/contract/executor.ts';

/** For a text that a protocol sends after its length. The drivers fail on a longer one in obscure ways. */
export function checkLength(text: string | undefined, maxBytes: number, name: string, place: Place = name): void {
  if (Buffer.byteLength(text ?? '') > maxBytes) throw new InputError(`${name} is longer than ${maxBytes} bytes`, place);
}
