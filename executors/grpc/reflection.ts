import { StepError } from '../../src/contract/executor.ts';
import type { DefinitionSource } from './catalog.ts';
import type { CallMethod } from './channel.ts';
import { fieldIn, type Libraries } from './libraries.ts';
import { describeStatus, UNIMPLEMENTED } from './status.ts';

// Field numbers of ServerReflectionRequest and ServerReflectionResponse, which are the same in both versions.
const FILE_CONTAINING_SYMBOL = { request: 4, response: 4 };
const LIST_SERVICES = { request: 7, response: 6 };

/** Asks the server for its definitions. */
export function reflectionSource(call: CallMethod, libraries: Libraries): DefinitionSource {
  const { protobuf, wire, wellKnown } = libraries;
  const versions = ['v1', 'v1alpha'];
  const answered = new Map<string, Uint8Array[]>();

  async function send(request: Uint8Array): Promise<Uint8Array[]> {
    const path = `/grpc.reflection.${versions[0]}.ServerReflection/ServerReflectionInfo`;
    const { messages, status } = await call(path, [request]);
    if (status.code === 0) return messages;
    if (status.code !== UNIMPLEMENTED) {
      throw new StepError(`reflection failed: ${describeStatus(status)}`, { place: 'service' });
    }
    versions.shift();
    if (versions.length > 0) return send(request);
    throw new StepError('the server has no reflection; name the .proto file of the service in "proto"', {
      place: 'service',
    });
  }

  /** The answer to either request is a message whose first field is a list. */
  async function ask(fields: typeof LIST_SERVICES, text: string): Promise<Uint8Array[]> {
    const request = new wire.BinaryWriter().tag(fields.request, wire.WireType.LengthDelimited).string(text).finish();
    const answers = (await send(request)).flatMap((message) => fieldIn(message, fields.response, libraries));
    return answers.flatMap((answer) => fieldIn(answer, 1, libraries));
  }

  return {
    async filesFor(symbol) {
      const files = answered.get(symbol) ?? (await ask(FILE_CONTAINING_SYMBOL, symbol));
      answered.set(symbol, files);
      return files.map((bytes) => protobuf.fromBinary(wellKnown.FileDescriptorProtoSchema, bytes));
    },
    async serviceNames() {
      const names = (await ask(LIST_SERVICES, '*')).flatMap((service) => fieldIn(service, 1, libraries));
      return names.map((name) => Buffer.from(name).toString());
    },
    missingError: (what, place, advice) =>
      new StepError(`the server has no ${what}${advice ? `; ${advice}` : ''}`, { place }),
  };
}
