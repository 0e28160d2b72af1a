import type { Metadata } from '@grpc/grpc-js';
import { defineExecutor, InputError, type StepContext } from '../../src/contract/executor.ts';
import { formatJson } from '../../src/values/json-format.ts';
import { type Mapping, mappingOf, type Value } from '../../src/values/value.ts';
import { Catalog, camelCase, type Source } from './catalog.ts';
import { type Call, withChannel } from './channel.ts';
import { addressOf, connectTimeoutOf, type GrpcInput, inputSchema } from './input.ts';
import { type Libraries, loadLibraries } from './libraries.ts';
import { Messages } from './messages.ts';
import { readProtoFiles } from './proto-files.ts';
import { reflectionOver } from './reflection.ts';
import { describeStatus } from './status.ts';

export default defineExecutor<GrpcInput>({
  name: 'grpc',
  description: 'Calls a gRPC method.',
  input: inputSchema,
  defaultAssertions: ['result.code ShouldEqual 0'],
  resultKeys: [
    ...['code', 'systemout', 'systemoutjson', 'systemerr', 'systemerrjson', 'details'],
    ...['messages', 'headers', 'trailers', 'err', 'timeseconds'],
  ],
  peers: () => ['@grpc/grpc-js', '@bufbuild/protobuf'],

  inspect({ url, connect_timeout }) {
    if (url !== undefined) addressOf(url);
    connectTimeoutOf(connect_timeout);
  },

  async run(input, context) {
    const { proto, import_paths: importPaths = [], message_limit: limit = 1 } = input;
    if (limit < 1) throw new InputError('message_limit must be 1 or more', 'message_limit');
    const libraries = loadLibraries(context);
    const files = proto ? readProtoFiles(proto, importPaths, libraries, context) : undefined;
    const started = performance.now();
    const result = await withChannel(input, context, (call) =>
      invoke(input, { call, source: files ?? reflectionOver(call, libraries), libraries }, context),
    );
    return { ...result, timeseconds: (performance.now() - started) / 1000 };
  },
});

interface Tools {
  readonly call: Call;
  readonly source: Source;
  readonly libraries: Libraries;
}

async function invoke(input: GrpcInput, { call, source, libraries }: Tools, context: StepContext): Promise<Mapping> {
  const { service = '', method: name = '' } = input;
  // Many servers give no JSON names. As in Venom, a request may then use either name, and a response has the declared one.
  const forRequests = new Catalog(source, libraries, camelCase);
  const forResponses = new Catalog(source, libraries, (declared) => declared);
  const requests = await new Messages(forRequests, libraries).encode(
    input.data,
    await forRequests.method(service, name),
  );
  const { output } = await forResponses.method(service, name);
  const codec = new Messages(forResponses, libraries);
  const reply = await call(`/${service}/${name}`, requests, input.message_limit);
  const systemerr = describeStatus(reply.status);
  context.explain(() => [`${service}/${name} at ${input.url} → ${systemerr || 'OK'}`]);

  const messages: Value[] = [];
  const options = { alwaysEmitImplicit: input.default_fields === true };
  for (const bytes of reply.messages) messages.push(await codec.decode(bytes, output, options));
  const last = messages.at(-1);
  const [richStatus] = reply.status.metadata.get('grpc-status-details-bin');
  return {
    code: String(reply.status.code),
    systemout: last === undefined ? '' : formatJson(last, { indent: '  ' }),
    systemoutjson: last ?? '',
    systemerr,
    systemerrjson: '',
    details: Buffer.isBuffer(richStatus) ? await codec.detailsIn(richStatus) : [],
    messages,
    headers: textsIn(reply.headers),
    trailers: textsIn(reply.status.metadata),
    err: '',
  };
}

function textsIn(metadata: Metadata | undefined): Mapping {
  const entries = Object.entries(metadata?.getMap() ?? {});
  return mappingOf(
    entries.map(([name, value]) => [name, typeof value === 'string' ? value : value.toString('base64')]),
  );
}
