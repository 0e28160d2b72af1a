import type * as Mongodb from 'mongodb';
import { InputError, type StepContext, StepError } from '../../src/contract/executor.ts';
import { within } from '../../src/net/deadline.ts';
import { describeNetworkError } from '../../src/net/network-error.ts';
import { withOwnedSockets } from '../../src/net/owned-sockets.ts';
import { trustedAuthorities } from '../../src/net/trust.ts';
import { isError, messageOf } from '../../src/support/errors.ts';
import { DEFAULT_CONNECT_TIMEOUT_MS } from '../shared/database/limits.ts';

const GOODBYE_TIMEOUT_MS = 1000;

/** The client's options, unless the URI sets them. A retry would hide the fault that a test is there to see. */
const DEFAULTS: Mongodb.MongoClientOptions = {
  connectTimeoutMS: DEFAULT_CONNECT_TIMEOUT_MS,
  serverSelectionTimeoutMS: DEFAULT_CONNECT_TIMEOUT_MS,
  retryReads: false,
  retryWrites: false,
  serverMonitoringMode: 'poll',
};

/** Lends `work` a client that is connected for this step alone. */
export function withClient<Result>(
  uri: string,
  mongodb: typeof Mongodb,
  context: StepContext,
  work: (client: Mongodb.MongoClient) => Promise<Result>,
): Promise<Result> {
  const { signal } = context;
  return withOwnedSockets(async () => {
    const client = createClient(uri, mongodb, context);
    try {
      await within({ signal }, () => connect(client, !setsOption(uri, 'serverSelectionTimeoutMS')));
      return await within({ signal }, () => work(client));
    } finally {
      // Whether the server hears the goodbye changes nothing about the step.
      await within({ timeoutMs: GOODBYE_TIMEOUT_MS }, () => client.close()).catch(() => {});
    }
  });
}

/** Describes the innermost cause, since the driver wraps a fault of the network in errors of its own. */
export function describeFailure(error: unknown): string {
  if (isError(error) && error.cause !== undefined) return describeFailure(error.cause);
  return describeNetworkError(error).replace(/^connection \S+ to \S+ closed$/, 'the server closed the connection');
}

export function errcodeOf(error: unknown): string {
  return isError(error) && 'code' in error && typeof error.code === 'number' ? String(error.code) : '';
}

function createClient(uri: string, { MongoClient }: typeof Mongodb, { env }: StepContext): Mongodb.MongoClient {
  const defaults = Object.fromEntries(Object.entries(DEFAULTS).filter(([option]) => !setsOption(uri, option)));
  const isSecure = /^mongodb\+srv:|[?&](?:tls|ssl)=true/i.test(uri);
  const trust = isSecure && !setsOption(uri, 'tlsCAFile') ? { ca: trustedAuthorities(env) } : {};
  try {
    return new MongoClient(uri, { ...defaults, ...trust, bsonRegExp: true });
  } catch (error) {
    // Where a URI cannot be parsed, its password cannot be told from the rest.
    throw new InputError(`the uri cannot be used: ${messageOf(error).replaceAll(uri, 'it')}`, 'uri');
  }
}

/** With `givesUpAtOnce`, fails as soon as all servers have refused. The driver would go on asking them. */
async function connect(client: Mongodb.MongoClient, givesUpAtOnce: boolean): Promise<void> {
  const allFailed = new Promise<never>((_, reject) => {
    client.on('topologyDescriptionChanged', ({ newDescription }) => {
      const errors = [...newDescription.servers.values()].map(({ error }) => error);
      if (givesUpAtOnce && errors.length > 0 && errors.every(Boolean)) reject(errors[0]);
    });
  });
  try {
    await Promise.race([client.connect(), allFailed]);
  } catch (error) {
    const { hosts, srvHost } = client.options;
    const message = `cannot connect to ${srvHost ?? hosts.join(', ')}: ${describeFailure(error)}`;
    throw new StepError(message, { place: 'uri', result: { errcode: errcodeOf(error) } });
  }
}

function setsOption(uri: string, option: string): boolean {
  return new RegExp(`[?&]${option}=`, 'i').test(uri);
}
