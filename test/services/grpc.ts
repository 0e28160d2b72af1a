import { join } from 'node:path';
import type { TestContext } from 'node:test';
import { promisify } from 'node:util';
import grpc from '@grpc/grpc-js';
import { loadSync } from '@grpc/proto-loader';
import { ReflectionService } from '@grpc/reflection';
import { ROOT } from '../support/krait.ts';

export const LAB_PROTO = join(import.meta.dirname, 'grpc/lab.proto');
export const GRPC_TOKEN = 'grpc-s3cret-word';

const definitions = loadSync([LAB_PROTO, join(ROOT, 'examples/services/data/stock.proto')], {
  keepCase: true,
  includeDirs: [join(import.meta.dirname, 'grpc')],
});

interface Options {
  /** The versions of the reflection service to offer. */
  reflection?: string[];
  tls?: { cert: string; key: string; clientCert?: string };
}

/** A gRPC server, until the test ends, with the example's service and the one of `lab.proto`. */
export async function serveGrpc(t: TestContext, { reflection = ['v1', 'v1alpha'], tls }: Options = {}) {
  const server = new grpc.Server();
  const ticks = { started: 0, cancelled: 0 };
  server.addService(definitions['shop.Stock'], STOCK);
  server.addService(definitions['lab.v1.Lab'], { ...LAB, Tick: (call) => tick(call, ticks) });
  new ReflectionService(definitions).addToServer({
    addService(service, methods) {
      const { path } = service.ServerReflectionInfo;
      if (reflection.some((version) => path.includes(`.${version}.`))) server.addService(service, methods);
    },
  });
  const port = await promisify(server.bindAsync.bind(server))('127.0.0.1:0', credentialsOf(tls));
  t.after(() => server.forceShutdown());
  return { port, url: `127.0.0.1:${port}`, ticks };
}

function credentialsOf(tls: Options['tls']) {
  if (!tls) return grpc.ServerCredentials.createInsecure();
  const pair = { cert_chain: Buffer.from(tls.cert), private_key: Buffer.from(tls.key) };
  return grpc.ServerCredentials.createSsl(
    tls.clientCert ? Buffer.from(tls.clientCert) : null,
    [pair],
    !!tls.clientCert,
  );
}

const ITEMS = [
  { sku: 'tea', units: 12 },
  { sku: 'rice', units: 3 },
];

const STOCK = {
  GetItem({ request, metadata }, done) {
    if (metadata.get('authorization')[0] !== `Bearer ${GRPC_TOKEN}`) {
      return done({ code: grpc.status.UNAUTHENTICATED, details: 'unknown token' });
    }
    const item = ITEMS.find(({ sku }) => sku === request.sku);
    done(item ? null : { code: grpc.status.NOT_FOUND, details: `no item ${request.sku}` }, item);
  },
  ListItems(call) {
    for (const item of ITEMS) call.write(item);
    call.end();
  },
};

const LAB = {
  Echo: ({ request }, done) => done(null, request),
  async Sum(call, done) {
    const parts = await call.toArray();
    done(null, { cents: parts.reduce((sum, { cents }) => sum + cents, 0) });
  },
  Hush: (call) => call.end(),
  Refuse(_, done) {
    const value = definitions['lab.v1.Reason'].serialize({ field_name: 'sku' });
    const details = ['lab.v1.Reason', 'other.Secret'].map((name) => ({
      type_url: `type.googleapis.com/${name}`,
      value,
    }));
    const metadata = new grpc.Metadata();
    metadata.set('grpc-status-details-bin', definitions['lab.v1.Status'].serialize({ code: 14, details }));
    done({ code: grpc.status.UNAVAILABLE, details: 'closed for lunch', metadata });
  },
  Whoami(call, done) {
    call.sendMetadata(call.metadata);
    done(null, { value: call.getAuthContext().sslPeerCertificate?.subject.CN ?? 'nobody' });
  },
};

/** A stream without an end. */
function tick(call, ticks): void {
  let cents = 0;
  const timer = setInterval(() => call.write({ cents: cents++ }), 10);
  ticks.started++;
  call.on('cancelled', () => {
    ticks.cancelled++;
    clearInterval(timer);
  });
}
