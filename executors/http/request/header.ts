import { InputError } from '../../../src/contract/executor.ts';

/** What a method or the name of a header may be. */
export const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
const ASCII_CONTROL = /[^\t -~\P{ASCII}]/u;

/** Gives the value to send. A line break inside it would let data add headers of its own; a block scalar ends in one. */
export function checkHeader(name: string, written: string, key: string): string {
  if (!TOKEN.test(name)) throw new InputError(`"${name}" is not a valid header name`, key);
  const value = written.trim();
  if (ASCII_CONTROL.test(value)) {
    throw new InputError(`the header ${name} holds a line break or another control character`, key);
  }
  return value;
}
