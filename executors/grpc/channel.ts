import { isIP } from 'node:net';
import { checkServerIdentity } from 'node:tls';
import type * as Grpc from '@grpc/grpc-js';
import { type StepContext, StepError } from '../../src/contract/executor.ts';
import { within } from '../../src/net/deadline.ts';
import type { HostAndPort } from '../../src/net/host-and-port.ts';
import { describeNetworkError } from '../../src/net/network-error.ts';
import { withOwnedSockets } from '../../src/net/owned-sockets.ts';
import { openSharedTls } from '../../src/net/tls.ts';
import { MAX_DATA_BYTES } from '../../src/support/limits.ts';
import { addressOf, connectTimeoutOf, type GrpcInput } from './input.ts';
import { metadataOf } from './metadata.ts';
import { checkConnection } from './status.ts';

const OPTIONS: Grpc.ChannelOptions = {
  'grpc.use_local_subchannel_pool': 1,
  'grpc.enable_retries': 0,
  'grpc.enable_channelz': 0,
  'grpc.enable_http_proxy': 0,
  'grpc.service_config_disable_resolution': 1,
  'grpc.max_receive_message_length': MAX_DATA_BYTES,
};

export interface Reply {
  readonly messages: Buffer[];
  readonly status: Grpc.StatusObject;
  readonly headers: Grpc.Metadata | undefined;
}

/** Calls any kind of method, since on the wire each is a stream both ways. The call is cancelled after `limit` responses. */
export type CallMethod = (path: string, requests: readonly Uint8Array[], limit?: number) => Promise<Reply>;

/** Connects, does the work of one step, and closes the channel. */
export async function withChannel<Result>(
  input: GrpcInput,
  context: StepContext,
  work: (call: CallMethod) => Promise<Result>,
) {
  const grpc = context.loadPeer('@grpc/grpc-js') as typeof Grpc;
  const address = addressOf(input.url ?? '');
  const metadata = metadataOf(input.headers ?? {}, grpc);
  const limits = { signal: context.signal, timeoutMs: connectTimeoutOf(input.connect_timeout) };
  const client = await createClient(address, input, grpc, context);
  const call: CallMethod = async (path, requests, limit) => {
    const reply = await within({ signal: context.signal }, () => exchange(client, { path, metadata, requests, limit }));
    checkConnection(reply.status, address);
    return reply;
  };

  return withOwnedSockets(async () => {
    try {
      await within(limits, () => waitUntilSettled(client.getChannel(), grpc)).catch((error: unknown) => {
        throw new StepError(`cannot connect to ${address.name}: ${describeNetworkError(error)}`, { place: 'url' });
      });
      return await work(call);
    } finally {
      client.close();
    }
  });
}

async function createClient({ host, name }: HostAndPort, input: GrpcInput, grpc: typeof Grpc, context: StepContext) {
  const { tls_root_ca, tls_client_cert } = input;
  const target = `dns:${name}`;
  if (!(input.tls ?? tls_root_ca)) {
    if (tls_client_cert) context.warn('TLS is off; turn it on with "tls" or "tls_root_ca"', 'tls_client_cert');
    return new grpc.Client(target, grpc.credentials.createInsecure(), OPTIONS);
  }

  const { secureContext, rejectUnauthorized } = await openSharedTls(input, context);
  const credentials = grpc.credentials.createFromSecureContext(secureContext, {
    rejectUnauthorized,
    checkServerIdentity: (_, certificate) => checkServerIdentity(host, certificate),
  });
  // The library would send an IP address as the server's name, which TLS forbids.
  const unnamed = { 'grpc.ssl_target_name_override': 'unnamed.invalid', 'grpc.default_authority': name };
  return new grpc.Client(target, credentials, { ...OPTIONS, ...(isIP(host) && unnamed) });
}

/** Waits until the channel is ready or has failed. Only a call can then tell why it failed. */
async function waitUntilSettled(
  channel: Grpc.ChannelInterface,
  { connectivityState: states }: typeof Grpc,
): Promise<void> {
  for (;;) {
    const state = channel.getConnectivityState(true);
    if (state !== states.IDLE && state !== states.CONNECTING) return;
    await new Promise((changed) => channel.watchConnectivityState(state, Number.POSITIVE_INFINITY, changed));
  }
}

interface Request {
  readonly path: string;
  readonly metadata: Grpc.Metadata;
  readonly requests: readonly Uint8Array[];
  readonly limit: number | undefined;
}

async function exchange(client: Grpc.Client, { path, metadata, requests, limit }: Request): Promise<Reply> {
  const asIs = (bytes: Buffer) => bytes;
  const stream = client.makeBidiStreamRequest(path, asIs, asIs, metadata.clone());
  const messages: Buffer[] = [];
  let headers: Grpc.Metadata | undefined;
  stream.on('metadata', (received) => {
    headers = received;
  });
  stream.on('data', (message: Buffer) => {
    if (messages.length !== limit && messages.push(message) === limit) stream.cancel();
  });
  // The status event reports the same error.
  stream.on('error', () => {});
  for (const request of requests) stream.write(Buffer.from(request));
  stream.end();

  const status = await new Promise<Grpc.StatusObject>((done) => stream.on('status', done));
  const hasEnough = messages.length === limit && status.details === 'Cancelled on client';
  return { messages, headers, status: hasEnough ? { ...status, code: 0, details: '' } : status };
}
