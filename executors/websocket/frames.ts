// The framing of `ws`, without its client, which would make the request itself. Its published types leave these out.
import type { Duplex, Writable } from 'node:stream';
import { lazyPackage } from '../../src/support/lazy.ts';

type Written = (error?: Error | null) => void;

export interface Sender {
  send(data: string | Buffer, options: { binary: boolean; fin: true; mask: true }, onWritten: Written): void;
  ping(data: Buffer, mask: true): void;
  pong(data: Buffer, mask: true): void;
  close(code: number | undefined, reason: string, mask: true): void;
}

/** It emits `message`, `ping` and `pong` with a payload, and `conclude` with a code and a reason. */
export type Receiver = Writable;

interface Framing {
  readonly Sender: new (socket: Duplex) => Sender;
  readonly Receiver: new (options: { maxPayload: number }) => Receiver;
}

export const framing = lazyPackage<Framing>('ws');
