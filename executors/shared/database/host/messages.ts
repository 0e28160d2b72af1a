// What the runner says to a host, which is a child process that holds a native driver, and what the host replies.
import type { FailureDetails } from '../errors.ts';

export type Request<Location, Argument> =
  | { readonly kind: 'open'; readonly location: Location }
  | { readonly kind: 'query'; readonly sql: string; readonly parameters: readonly Argument[] }
  | { readonly kind: 'close' };

export interface Table<Column, Cell> {
  readonly columns: readonly Column[];
  readonly rows: readonly (readonly (Cell | null)[])[];
  /** How many rows were inserted, updated or deleted. */
  readonly affected?: number;
}

export interface Refusal {
  readonly message: string;
  readonly details: FailureDetails;
}

export type Reply<Result> = { readonly table: Result } | Refusal;

export const NO_ROWS: Table<never, never> = { columns: [], rows: [] };
