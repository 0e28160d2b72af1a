import { once } from 'node:events';
import { connect } from 'node:net';
import type { Server } from './settings.ts';

const CANCEL_REQUEST = 80_877_102;

/** The process id and the key that the server gave a session, which a request to cancel must repeat. */
export interface BackendKey {
  readonly processID: number;
  readonly secretKey: number;
}

/** Asks the server to stop a session's query. pg has no public way to, and the message is only four integers. */
export async function cancelQuery(key: BackendKey, server: Server, signal: AbortSignal): Promise<void> {
  const request = Buffer.alloc(16);
  for (const [index, integer] of [request.length, CANCEL_REQUEST, key.processID, key.secretKey].entries()) {
    request.writeInt32BE(integer, index * 4);
  }
  const { socketPath, address, host, port } = server;
  const socket = socketPath ? connect(socketPath) : connect(port, address ?? host);
  try {
    socket.resume().write(request);
    await once(socket, 'close', { signal });
  } finally {
    socket.destroy();
  }
}
