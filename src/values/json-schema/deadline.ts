import { type Context, createContext, Script } from 'node:vm';
import { LimitError, MAX_VALIDATION_MS } from '../../support/limits.ts';
import { hasProperties } from '../../support/properties.ts';

const CALL = new Script('work()');
let context: Context | undefined;

/** A schema's `pattern` is JavaScript's, which may backtrack without end. Only `vm` can stop code that does not yield. */
export function withinDeadline<Result>(work: () => Result): Result {
  context ??= createContext();
  context.work = work;
  try {
    return CALL.runInContext(context, { timeout: MAX_VALIDATION_MS, displayErrors: false });
  } catch (error) {
    if (!hasProperties(error) || error.code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new LimitError(`the schema took more than ${MAX_VALIDATION_MS / 1000} s; a pattern in it may backtrack`);
  } finally {
    context.work = undefined;
  }
}
