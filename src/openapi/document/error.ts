import { InputError } from '../../contract/executor.ts';

/** A mistake in an OpenAPI document. It stops the steps that need the flawed part, and no others. */
export class OpenApiError extends InputError {}

/** The part is behind a URL that may be fetched, but not by a command that connects nowhere. */
export class NotFetchedError extends OpenApiError {}

export function withAdvice(message: string, advice: string | undefined): string {
  return advice === undefined ? message : `${message}; ${advice}`;
}

/** Gives what `read` gives, or the flaw that stopped it. */
export function orFlaw<Result>(read: () => Result): Result | OpenApiError {
  try {
    return read();
  } catch (error) {
    if (error instanceof OpenApiError) return error;
    throw error;
  }
}
