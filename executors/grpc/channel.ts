import { isIP } from 'node:net';
import { checkServerIdentity } from 'node:tls';
import type * as Grpc from '@grpc/grpc-js';
import { InputError, type StepContext, StepError } from '../../src/contract/executor.ts';
import type { HostAndPort } from '../../src/values/host-and-port.ts';
import { describeNetworkError } from '../../src/values/network-error.ts';
import { withOwnedSockets } from '../../src/values/owned-sockets.ts';
import { entriesOf } from '../../src/values/value.ts';
import { tlsSettingsOf } from '../http/tls.ts';
import { within } from '../sql/deadline.ts';
import { addressOf, connectTimeoutOf, type GrpcInput } from './input.ts';

const OPTIONS: Grpc.ChannelOptions = {
  'grpc.use_local_subchannel_pool': 1,
  'grpc.enable_retries': 0,
  'grpc.enable_channelz': 0,
  'grpc.enable_http_proxy': 0,
  'grpc.service_config_disable_resolution': 1,
  'grpc.max_receive_message_length': 256 * 2 ** 20,
};

/** The library reports its own troubles as a status too, in these words. */
const NOT_CONNECTED = /^(?:No connection established|Name resolution failed)/;
const CUT_OFF = /^(?:Connection dropped|Call cancelled|Received RST_STREAM|(?:read|write) E[A-Z]+|Write error)/;

export interface Reply {
  readonly messages: Buffer[];
  readonly status: Grpc.StatusObject;
  readonly headers: Grpc.Metadata | undefined;
}

/** Every kind of method is a stream both ways on the wire. After `limit` responses the call is given up. */
export type Call = (path: string, requests: readonly Uint8Array[], limit?: number) => Promise<Reply>;

/** Connects for one step. */
export async function withChannel<Result>(
  input: GrpcInput,
  context: StepContext,
  work: (call: Call) => Promise<Result>,
) {
  const grpc = context.loadPeer('@grpc/grpc-js') as typeof Grpc;
  const address = addressOf(input.url ?? '');
  const metadata = metadataOf(input.headers ?? {}, grpc, context);
  const limits = { signal: context.signal, timeoutMs: connectTimeoutOf(input.connect_timeout) };
  const client = await createClient(address, input, grpc, context);
  const call: Call = async (path, requests, limit) => {
    const reply = await within({ signal: context.signal }, () => exchange(client, { path, metadata, requests, limit }));
    checkConnection(reply.status, address);
    return reply;
  };

  return withOwnedSockets(async () => {
    try {
      await within(limits, () => settled(client.getChannel(), grpc)).catch((error: unknown) => {
        throw new StepError(`cannot connect to ${address.name}: ${describeNetworkError(error)}`, { place: 'url' });
      });
      return await work(call);
    } finally {
      client.close();
    }
  });
}

async function createClient({ host, name }: HostAndPort, input: GrpcInput, grpc: typeof Grpc, context: StepContext) {
  const { tls_root_ca, tls_client_cert, tls_client_key, ignore_verify_ssl } = input;
  const target = `dns:${name}`;
  if (tls_client_key?.includes('-----BEGIN')) tls_client_key.match(/[\w+/=]{16,}/g)?.forEach(context.hide);
  if (!(input.tls ?? tls_root_ca)) {
    if (tls_client_cert) context.warn('TLS is off; turn it on with "tls" or "tls_root_ca"', 'tls_client_cert');
    return new grpc.Client(target, grpc.credentials.createInsecure(), OPTIONS);
  }

  const keys = { tls_root_ca, tls_client_cert, tls_client_key, ignore_verify_ssl };
  const { secureContext, rejectUnauthorized } = await tlsSettingsOf(keys, context);
  const credentials = grpc.credentials.createFromSecureContext(secureContext, {
    rejectUnauthorized,
    checkServerIdentity: (_, certificate) => checkServerIdentity(host, certificate),
  });
  // The library would send an IP address as the server's name, which TLS forbids.
  const unnamed = { 'grpc.ssl_target_name_override': 'unnamed.invalid', 'grpc.default_authority': name };
  return new grpc.Client(target, credentials, { ...OPTIONS, ...(isIP(host) && unnamed) });
}

function metadataOf(headers: Record<string, string>, grpc: typeof Grpc, { hide }: StepContext): Grpc.Metadata {
  const metadata = new grpc.Metadata();
  for (const [name, value] of entriesOf(headers)) {
    if (/^authorization$/i.test(name)) hide(value.replace(/^\w+ +/, ''));
    try {
      metadata.add(name, /-bin$/i.test(name) ? bytesIn(value) : value.trim());
    } catch {
      throw new InputError(`the header "${name}" holds a character that metadata cannot carry`, ['headers', name]);
    }
  }
  return metadata;
}

/** As in Venom, a value that is not base64 stands for itself. */
function bytesIn(text: string): Buffer {
  return Buffer.from(text, /^[\w+/-]*={0,2}$/.test(text) && text.length % 4 !== 1 ? 'base64' : 'utf8');
}

/** Waits until the channel is ready or has failed. Only a call can then tell why it failed. */
async function settled(channel: Grpc.ChannelInterface, { connectivityState: states }: typeof Grpc): Promise<void> {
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
  // The status says the same.
  stream.on('error', () => {});
  for (const request of requests) stream.write(Buffer.from(request));
  stream.end();

  const status = await new Promise<Grpc.StatusObject>((done) => stream.on('status', done));
  const hasEnough = messages.length === limit && status.details === 'Cancelled on client';
  return { messages, headers, status: hasEnough ? { ...status, code: 0, details: '' } : status };
}

/** A status that no server sent is no answer, and must not reach the assertions as one. */
function checkConnection({ code, details, metadata }: Grpc.StatusObject, { name }: HostAndPort): void {
  if (code === 0 || Object.keys(metadata.getMap()).length > 0) return;
  if (CUT_OFF.test(details))
    throw new StepError(`${name} closed the connection before the call had ended`, { place: 'url' });
  if (NOT_CONNECTED.test(details))
    throw new StepError(`cannot connect to ${name}: ${causeIn(details)}`, { place: 'url' });
}

function causeIn(details: string): string {
  if (details.startsWith('Name resolution')) return 'no such host';
  const cause = /Last error: (?:Error: )?(.*?)\s*(?:\(\d{4}-.*|\. Resolution note:.*)?$/s.exec(details)?.[1] ?? details;
  const [, tlsReason] = /SSL routines:[^:]*:([^:]+)/.exec(cause) ?? [];
  if (tlsReason) return `TLS: ${tlsReason}`;
  if (/^(?:null|Failed to connect|Protocol error)/.test(cause)) {
    return 'the server closed the connection or does not speak gRPC; does it want TLS, or a client certificate?';
  }
  return describeNetworkError(Object.assign(new Error(cause), { code: /\bE[A-Z_]{4,}\b/.exec(cause)?.[0] }));
}
