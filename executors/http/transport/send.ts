import { codeOf } from '../../../src/support/errors.ts';
import type { Request, Response } from '../message.ts';
import type { ReceiveOptions } from '../response/received-body.ts';
import { Exchange } from './exchange.ts';
import { type ConnectionPool, discard } from './pool.ts';
import type { Route } from './route.ts';

const IDEMPOTENT = new Set(['GET', 'HEAD', 'OPTIONS', 'TRACE', 'PUT', 'DELETE']);
const CLOSED_CODES = new Set(['UND_ERR_SOCKET', 'ECONNRESET', 'EPIPE']);

/**
 * Sends a request, on a kept connection where that is safe. A server may close one just as it is used,
 * and that looks the same as a server that acted and then died. So only a request that may be
 * repeated takes a kept connection, and is repeated if it fails; a POST gets a new one and is sent once.
 */
export async function send(
  request: Request,
  route: Route,
  connections: ConnectionPool,
  options: ReceiveOptions,
): Promise<Response> {
  let kept = connections.takeIdle(route);
  if (!IDEMPOTENT.has(request.method)) {
    discard(kept);
    kept = undefined;
  }
  for (;;) {
    const connection = kept ?? connections.open(route);
    const exchange = new Exchange(options);
    try {
      return await exchange.run(request, route, connection);
    } catch (error) {
      if (!kept || exchange.hasResponse || !CLOSED_CODES.has(codeOf(error) ?? '')) throw error;
      kept = undefined;
    } finally {
      if (exchange.isComplete) connections.keep(route, connection);
      else discard(connection);
    }
  }
}
