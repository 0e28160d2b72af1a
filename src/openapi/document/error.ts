import { InputError } from '../../contract/executor.ts';

/** A mistake in an OpenAPI document. It stops the steps that need the faulty part, and no others. */
export class OpenApiError extends InputError {}

/** A part is behind a URL that the user allows to be fetched, but this command connects nowhere. */
export class NotFetchedError extends OpenApiError {}

export function withAdvice(message: string, advice: string | undefined): string {
  return advice === undefined ? message : `${message}; ${advice}`;
}

/** Gives the result of `read`, or the `OpenApiError` that it threw. */
export function orError<Result>(read: () => Result): Result | OpenApiError {
  try {
    return read();
  } catch (error) {
    if (error instanceof OpenApiError) return error;
    throw error;
  }
}
