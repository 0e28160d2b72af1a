import type { Value } from '../../values/value.ts';

/** The environment and the variables that a mock can read where it is defined. */
export interface MockContext {
  readonly env: Readonly<Record<string, string | undefined>>;
  variable?(path: string): Value | undefined;
}
