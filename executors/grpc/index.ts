import { defineExecutor, InputError, type StepContext } from '../../src/contract/executor.ts';
import { formatJson } from '../../src/values/json/format.ts';
import type { Mapping, Value } from '../../src/values/value.ts';
import { Catalog, camelCase, type DefinitionSource } from './catalog.ts';
import { type CallMethod, type Reply, withChannel } from './channel.ts';
import { MessageCodec } from './codec.ts';
import { addressOf, connectTimeoutOf, type GrpcInput, inputSchema } from './input.ts';
import { type Libraries, loadLibraries } from './libraries.ts';
import { metadataAsText } from './metadata.ts';
import { readProtoFiles } from './proto-files.ts';
import { reflectionSource } from './reflection.ts';
import { describeStatus, statusOfSingle } from './status.ts';

/** A method with a single response is read up to its second, which shows that the server sent too many. */
const ONE_TOO_MANY = 2;

export default defineExecutor<GrpcInput>({
  name: 'grpc',
  description: 'Calls a gRPC method.',
  input: inputSchema,
  defaultAssertions: ['result.code ShouldEqual 0'],
  resultFields: [
    ...['code', 'systemout', 'systemoutjson', 'systemerr', 'systemerrjson', 'details'],
    ...['messages', 'headers', 'trailers', 'err', 'timeseconds'],
  ],
  title: ({ service, method }, result) => `${service}/${method}${result ? ` → ${result.code}` : ''}`,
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
      invoke(input, { call, source: files ?? reflectionSource(call, libraries), libraries }, context),
    );
    return { ...result, timeseconds: (performance.now() - started) / 1000 };
  },
});

interface Remote {
  readonly call: CallMethod;
  readonly source: DefinitionSource;
  readonly libraries: Libraries;
}

async function invoke(input: GrpcInput, { call, source, libraries }: Remote, context: StepContext): Promise<Mapping> {
  const { service = '', method: name = '' } = input;
  // Many servers give no JSON names. As in Venom, a request may then use either name, and a response has the declared one.
  const forRequests = new Catalog(source, libraries, camelCase);
  const forResponses = new Catalog(source, libraries, (declared) => declared);
  const method = await forRequests.findMethod(service, name);
  const requests = await new MessageCodec(forRequests, libraries).encode(input.data, method);
  const { output } = await forResponses.findMethod(service, name);

  const reply = await call(`/${service}/${name}`, requests, method.givesStream ? input.message_limit : ONE_TOO_MANY);
  const status = method.givesStream ? reply.status : statusOfSingle(reply.status, reply.messages.length);
  context.explain(() => [`${service}/${name} at ${input.url} → ${describeStatus(status) || 'OK'}`]);

  const codec = new MessageCodec(forResponses, libraries);
  const messages: Value[] = [];
  const options = { alwaysEmitImplicit: input.default_fields === true };
  for (const bytes of reply.messages) messages.push(await codec.decode(bytes, output, options));
  return buildResult({ ...reply, status }, messages, codec);
}

async function buildResult({ status, headers }: Reply, messages: Value[], codec: MessageCodec): Promise<Mapping> {
  const last = messages.at(-1);
  const [richStatus] = status.metadata.get('grpc-status-details-bin');
  return {
    code: String(status.code),
    systemout: last === undefined ? '' : formatJson(last, { indent: '  ' }),
    systemoutjson: last ?? '',
    systemerr: describeStatus(status),
    systemerrjson: '',
    details: Buffer.isBuffer(richStatus) ? await codec.decodeDetails(richStatus) : [],
    messages,
    headers: metadataAsText(headers),
    trailers: metadataAsText(status.metadata),
    err: '',
  };
}
