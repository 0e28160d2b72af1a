import { type RequestListener, Server } from 'node:http';
import { Readable } from 'node:stream';
import type { Response as Injected, InjectOptions } from 'light-my-request';
import { InputError } from '../../../src/contract/executor.ts';
import { within } from '../../../src/net/deadline.ts';
import { lazyPackage } from '../../../src/support/lazy.ts';
import { hasProperties } from '../../../src/support/properties.ts';
import { type Response as Reply, type Request, readHeaders, urlOf } from '../message.ts';
import type { ReceiveOptions } from '../response/received-body.ts';
import { readBody } from './read-body.ts';

const lightMyRequest = lazyPackage<typeof import('light-my-request')>('light-my-request');

interface SendOptions extends ReceiveOptions {
  /** The address that the app sees the request come from. */
  readonly remoteAddress?: string;
}

/** A Node app that takes requests without a socket. */
export interface App {
  send(request: Request, options: SendOptions): Promise<Reply>;
  close(): unknown;
}

type Inject = (options: InjectOptions) => Promise<Injected>;

/** Gives every kind of app one interface. Anything that is not an app gives `undefined`. */
export async function adaptApp(app: unknown): Promise<App | undefined> {
  const asFunction = typeof app === 'function' ? app : undefined;
  if (!hasProperties(app)) return undefined;
  const method = (name: string) => (typeof app[name] === 'function' ? app[name].bind(app) : undefined);
  const close = () => method('close')?.();

  if (method('inject')) {
    await method('ready')?.();
    return { send: sendByInject(method('inject')), close };
  }
  if (app instanceof Server) {
    return { send: sendToNodeHandler((request, response) => app.emit('request', request, response)), close };
  }
  const handler = method('callback')?.() ?? (Number(app.length) > 1 ? asFunction : undefined);
  if (handler) return { send: sendToNodeHandler(handler), close };
  const fetchHandler = method('fetch') ?? asFunction;
  return fetchHandler && { send: withOwnSignal(sendToFetchHandler(fetchHandler)), close };
}

function sendByInject(inject: Inject): App['send'] {
  return async ({ method, target, headers, body }, receiveOptions) => {
    const options = {
      method: method as InjectOptions['method'],
      url: urlOf(target),
      headers: {
        Host: target.origin.host,
        ...Object.fromEntries([...headers].map(([name, values]) => [name, asSent(values)])),
      },
      payload: body,
      remoteAddress: receiveOptions.remoteAddress,
      // light-my-request's check of the options knows only the common methods.
      validate: false,
      // A stream depends on `writeHead`, which a Fastify app's plugins may replace, so ask for one only where needed.
      payloadAsStream: receiveOptions.skipsBody,
    };
    receiveOptions.signal.throwIfAborted();
    const response = await inject(options);
    return {
      status: response.statusCode,
      headers: readHeaders(response.headers),
      body: await readInjectedBody(response, receiveOptions),
      trailers: readHeaders(response.trailers),
    };
  };
}

async function readInjectedBody(response: Injected, receiveOptions: ReceiveOptions): Promise<Buffer> {
  if (response.rawPayload) return readBody(Readable.from(response.rawPayload), receiveOptions);
  try {
    return await readBody(response.stream(), receiveOptions);
  } finally {
    // Tell an app that is still writing that its client has gone.
    response.raw.res.destroy();
  }
}

/** Over a socket, a server reads each byte of a header as one character. */
function asSent(values: readonly string[]): string | string[] {
  const sent = values.map((value) => Buffer.from(value).toString('latin1'));
  return sent.length === 1 ? (sent[0] ?? '') : sent;
}

/**
 * Given an Express app, light-my-request changes the prototypes that all Express apps share, after which none can
 * serve a socket. So it gets a plain function, and its methods are copied to survive Express's own change of prototype.
 */
function sendToNodeHandler(handler: RequestListener): App['send'] {
  return sendByInject((options) =>
    lightMyRequest().inject(
      async (request, response) => {
        for (const message of [request, response]) Object.assign(message, Object.getPrototypeOf(message));
        // Express destroys the socket on an error after the head, and the stand-in for one cannot do that.
        Object.assign(request.socket, { destroy: (error?: Error) => response.destroy(error) });
        try {
          await handler(request, response);
        } catch (error) {
          response.destroy(error instanceof Error ? error : new Error(String(error)));
        }
      },
      { ...options, payloadAsStream: true },
    ),
  );
}

/** Gives each request its own signal. A `Request` never stops listening, so listeners would pile up on the run's. */
function withOwnSignal(send: App['send']): App['send'] {
  return (request, receiveOptions) =>
    within({ signal: receiveOptions.signal }, (signal) => send(request, { ...receiveOptions, signal }));
}

function sendToFetchHandler(handler: (request: globalThis.Request) => unknown): App['send'] {
  return async ({ method, target, headers, body }, receiveOptions) => {
    const { signal, remoteAddress } = receiveOptions;
    if (remoteAddress)
      throw new InputError('a fetch handler has no socket, and so no remote_address', 'remote_address');
    const sent = new Headers(
      [...headers].flatMap(([name, values]) => [asSent(values)].flat().map((value) => [name, value])),
    );
    if (!sent.has('Host')) sent.set('Host', target.origin.host);
    if (body) sent.set('Content-Length', String(body.length));
    const response = await handler(new Request(urlOf(target), { method, headers: sent, body, signal }));
    if (!isResponse(response)) throw new Error('the fetch handler did not return a Response');

    const cookies = response.headers.getSetCookie();
    const received = { ...Object.fromEntries(response.headers), ...(cookies.length > 0 && { 'set-cookie': cookies }) };
    const bytes = await readBody(await openBodyStream(response), {
      ...receiveOptions,
      skipsBody: receiveOptions.skipsBody || method === 'HEAD',
    });
    return { status: response.status, headers: readHeaders(received), body: bytes };
  };
}

async function openBodyStream(response: Response): Promise<Readable> {
  if (response.body instanceof ReadableStream) return Readable.fromWeb(response.body);
  return Readable.from(Buffer.from(await response.arrayBuffer()));
}

/** `instanceof` will not do, since some frameworks have their own Response class. */
function isResponse(response: unknown): response is Response {
  return hasProperties(response) && typeof response.arrayBuffer === 'function';
}
