import type { Value } from '../values/value.ts';

/** Thrown by reading a value that only a run can know, such as a capture. */
export class NotKnownYet extends Error {}

// One instance, since an error costs a stack trace and large suites throw this very often.
export const NOT_KNOWN_YET = new NotKnownYet();

/** Scopes evaluate a variable that is a function when it is read, so this can stand wherever a value does. */
export const UNKNOWN = (() => {
  throw NOT_KNOWN_YET;
}) as unknown as Value;
