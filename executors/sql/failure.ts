import { InputError, type Place, StepError } from '../../src/contract/executor.ts';
import { describeNetworkError } from '../../src/net/network-error.ts';
import { InstallationError, messageOf } from '../../src/support/errors.ts';
import { DatabaseError, errcodeOf, type FailureDetails, isMistake } from '../shared/database/errors.ts';
import type { Database, Query } from './database.ts';

/** How the databases say that they cannot read a statement, or know no such name. */
const TYPOS = [
  /syntax error|error in your SQL syntax/,
  /no such (?:table|column|function)|has no column named|Unknown column/,
  /(?:relation|column|function|Table) .* (?:does not|doesn't) exist/,
  /ORA-009(?:00|04|42)/,
];

export function connectFailure(error: unknown, { label }: Database): Error {
  if (error instanceof InputError || error instanceof InstallationError) return error;
  if (isMistake(error)) return new InputError(messageOf(error), 'driver');
  const message = `cannot connect to ${label}: ${describeNetworkError(error)}`;
  return new StepError(message, { place: 'dsn', result: { errcode: errcodeOf(error) } });
}

export function queryFailure(error: unknown, query: Query, { label }: Database): Error {
  const { purpose } = query;
  const isRefusal = error instanceof DatabaseError;
  const cause = isRefusal ? error.message : `lost the connection to ${label}: ${describeNetworkError(error)}`;
  const message = purpose ? `cannot ${purpose}: ${cause}` : cause;
  const shownAt = placeOf(query, isRefusal ? error.details : {});
  if (isMistake(error)) return new InputError(message, shownAt);
  const isLikelyTypo = TYPOS.some((typo) => typo.test(cause));
  return new StepError(message, { place: shownAt, result: { errcode: errcodeOf(error) }, isLikelyTypo });
}

export function placeOf({ place }: Query, details: FailureDetails = {}): Place | undefined {
  return typeof place === 'function' ? place(details) : place;
}
