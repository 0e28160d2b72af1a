import type { JsonStep } from '../contract/json-report.ts';

// Types, not interfaces, so that they count as JSON values.

export type HttpMessage = {
  headers: { name: string; value: string }[];
  /** In bytes, decompressed. */
  size: number;
  /** Null if it is binary. */
  body: string | null;
};

/** The `http` attachment of a step. */
export type HttpExchange = {
  start: string;
  waitMs: number;
  receiveMs: number;
  request: HttpMessage & { method: string; url: string };
  /** Null if none came. */
  response: (HttpMessage & { status: number }) | null;
};

/** The exchanges of a step and of the steps inside it. */
export function exchangesOf({ attachments = [], steps = [] }: JsonStep<unknown>): HttpExchange[] {
  const own = attachments.filter(({ kind }) => kind === 'http').map(({ data }) => data as HttpExchange);
  return [...steps.flatMap(exchangesOf), ...own];
}

export function headerOf({ headers }: HttpMessage, wanted: string): string | undefined {
  return headers.find(({ name }) => name === wanted)?.value;
}
