import { AsyncLocalStorage } from 'node:async_hooks';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';

const CHANNEL = 'net.client.socket';

/**
 * Destroys every socket that `work` opened once it has ended. It is for drivers that take no socket and no signal,
 * and whose own `close` waits for a server that may never answer. Node 20 does not announce those of `tls.connect`.
 */
export async function withOwnedSockets<Result>(work: (sockets: readonly Socket[]) => Promise<Result>): Promise<Result> {
  const isInside = new AsyncLocalStorage<true>();
  const sockets: Socket[] = [];
  const notice = (message: unknown) => {
    if (isInside.getStore()) sockets.push((message as { socket: Socket }).socket);
  };
  subscribe(CHANNEL, notice);
  try {
    return await isInside.run(true, work, sockets);
  } finally {
    unsubscribe(CHANNEL, notice);
    isInside.disable();
    for (const socket of sockets) socket.destroy();
  }
}
