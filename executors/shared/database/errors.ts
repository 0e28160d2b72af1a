import { codeOf } from '../../../src/support/errors.ts';

export interface FailureDetails {
  readonly code?: string;
  /** Where in the SQL text the server saw the fault. */
  readonly offset?: number;
  /** How many statements of the text had run before the fault. */
  readonly statementsDone?: number;
  /** Whether the step cannot work as it is written, in which case `expect_error` does not accept the error. */
  readonly isMistake?: boolean;
}

/** A refusal by the database, as opposed to a fault on the way to it. */
export class DatabaseError extends Error {
  readonly details: FailureDetails;

  constructor(message: string, details: FailureDetails = {}) {
    super(message);
    this.details = details;
  }
}

export function isMistake(error: unknown): boolean {
  return error instanceof DatabaseError && error.details.isMistake === true;
}

export function errcodeOf(error: unknown): string {
  return (error instanceof DatabaseError ? error.details.code : codeOf(error)) ?? '';
}
