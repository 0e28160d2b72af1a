import type { Operation } from '../document/model.ts';
import { successesOf } from '../document/operation.ts';

/** The assertion that an operation succeeded. */
export function successAssertion(operation: Operation): string {
  const statuses = successesOf(operation).flatMap(({ status }) => (status === 'default' ? [] : status));
  return statusAssertion(statuses.length > 0 ? statuses : ['2XX']);
}

export function statusAssertion(statuses: readonly string[]): string {
  const written = statuses.join(' ').toLowerCase();
  return `result.statuscode ${/^\d+$/.test(written) ? 'ShouldEqual' : 'ShouldMatchStatus'} ${written}`;
}

/** Where a redirect is all that an operation promises, following it would hide the answer. */
export function succeedsByRedirect(operation: Operation): boolean {
  return successesOf(operation).some(({ status }) => status.startsWith('3'));
}
