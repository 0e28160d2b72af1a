import { type Place, StepError } from '../../src/contract/executor.ts';
import { describeNetworkError } from '../../src/net/network-error.ts';
import { messageOf } from '../../src/support/errors.ts';
import type { Mapping } from '../../src/values/value.ts';
import { isErrorReply } from './connection.ts';

/** An error reply starts with its code, as in `WRONGTYPE Operation against…`. `commands` are those that went before. */
export function stepErrorFrom(error: unknown, subject: string, place: Place, commands: Mapping[] = []): StepError {
  const errcode = isErrorReply(error) ? (messageOf(error).split(' ')[0] ?? '') : '';
  const isLikelyTypo = /^ERR (?:unknown (?:sub)?command|wrong number of arguments|syntax error)/.test(messageOf(error));
  return new StepError(`${subject}: ${describeNetworkError(error)}`, {
    place,
    result: { errcode, commands },
    isLikelyTypo,
  });
}
