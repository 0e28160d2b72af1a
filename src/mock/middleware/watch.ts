import type { IncomingMessage, ServerResponse } from 'node:http';
import { MIB } from '../../support/limits.ts';
import { decompressed } from '../http/body.ts';

const MAX_BYTES = MIB;

/** A copy of a body, which is abandoned when the body grows too large. */
class BodyCopy {
  readonly #chunks: Buffer[] = [];
  #size = 0;

  add(chunk: unknown, encoding?: unknown): void {
    if (typeof chunk !== 'string' && !(chunk instanceof Uint8Array)) return;
    const named = typeof encoding === 'string' && Buffer.isEncoding(encoding) ? encoding : 'utf8';
    const bytes = typeof chunk === 'string' ? Buffer.from(chunk, named) : Buffer.from(chunk);
    this.#size += bytes.length;
    if (this.#size <= MAX_BYTES) this.#chunks.push(bytes);
  }

  text(contentEncoding: unknown): string | undefined {
    if (this.#size > MAX_BYTES) return undefined;
    return decompressed(Buffer.concat(this.#chunks), String(contentEncoding)).toString();
  }
}

/** Copies the body as it arrives, and leaves it for the service to read. A body that was not seen whole is left out. */
export function watchRequest(request: IncomingMessage & { originalUrl?: string }): () => object {
  const { method, headers, readableDidRead: wasRead, readableEncoding } = request;
  const path = request.originalUrl ?? request.url;
  const copy = new BodyCopy();
  let isWhole = request.complete || !(Number(headers['content-length']) || headers['transfer-encoding']);
  if (!wasRead && request.readableLength > 0) {
    const waiting: unknown = request.read();
    copy.add(waiting, readableEncoding);
    request.unshift(waiting, readableEncoding ?? undefined);
  }
  observe(request, 'push', (chunk, encoding) => {
    isWhole ||= chunk === null;
    copy.add(chunk, encoding);
  });
  return () => ({
    method,
    path,
    headers,
    body: isWhole && !wasRead ? copy.text(headers['content-encoding']) : undefined,
  });
}

export function watchResponse(response: ServerResponse): () => object | undefined {
  const copy = new BodyCopy();
  let hasEnded = false;
  // Some implementations of `end` hand their chunk on to `write`.
  observe(response, 'write', (chunk, encoding) => hasEnded || copy.add(chunk, encoding));
  observe(response, 'end', (chunk, encoding) => {
    if (!hasEnded) copy.add(chunk, encoding);
    hasEnded = true;
  });
  return () => {
    if (!response.headersSent) return undefined;
    const headers = response.getHeaders();
    return { status: response.statusCode, headers, body: copy.text(headers['content-encoding']) };
  };
}

function observe<Owner extends object>(
  owner: Owner,
  method: keyof Owner,
  listener: (...args: unknown[]) => void,
): void {
  const original = owner[method] as (...args: unknown[]) => unknown;
  const observed = (...args: unknown[]) => {
    listener(...args);
    return original.apply(owner, args);
  };
  Object.assign(owner, { [method]: observed });
}
