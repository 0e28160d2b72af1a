import { InputError } from '../../../src/contract/executor.ts';
import { codeOf, messageOf } from '../../../src/support/errors.ts';
import type { Request, Response } from '../message.ts';
import type { ReceiveOptions } from '../response/received-body.ts';
import type { Connection } from './connection.ts';
import { Exchange } from './exchange.ts';
import { isClosing } from './peer.ts';
import type { ConnectionPool } from './pool.ts';
import type { Route } from './route.ts';

/** PUT and DELETE are idempotent too, but a second try would hide that the server died on the first. */
const REPEATABLE = new Set(['GET', 'HEAD', 'OPTIONS']);
/** The codes with which undici and Node refuse to write a request. It is not sent, so `expect_error` must not accept it. */
const UNSENDABLE = /^(?:UND_ERR_(?:INVALID_ARG|NOT_SUPPORTED)|ERR_HTTP2_(?:HEADER_SINGLE|INVALID_CONNECTION|CONNECT)_)/;

/**
 * Sends a request, on a kept connection where that is safe. A server may close one just as it is used,
 * and that looks the same as a server that acted and then died. So only a request that may be
 * repeated takes a kept connection, and is repeated if it fails; any other gets a new one and is sent once.
 */
export async function send(
  request: Request,
  route: Route,
  connections: ConnectionPool,
  options: ReceiveOptions,
): Promise<Response> {
  let kept = connections.takeIdle(route);
  if (!REPEATABLE.has(request.method)) {
    kept?.close();
    kept = undefined;
  }
  for (;;) {
    const connection = kept ?? (await connections.open(route));
    const exchange = new Exchange(options);
    try {
      return await exchange.run(request, connection);
    } catch (error) {
      if (UNSENDABLE.test(codeOf(error) ?? '')) throw new InputError(`the request cannot be sent: ${messageOf(error)}`);
      if (!kept || exchange.hasResponse || !isClosing(error)) throw error;
      kept = undefined;
    } finally {
      release(connection, exchange, route, connections);
    }
  }
}

function release(connection: Connection, exchange: Exchange, route: Route, connections: ConnectionPool): void {
  if (exchange.stream) exchange.stream.once('close', () => connection.close());
  else if (exchange.isComplete) connections.keep(route, connection);
  else connection.close();
}
