import type { NamespaceBase, Root, Type } from 'protobufjs';
import type { IDescriptorProto, IFileDescriptorProto } from 'protobufjs/ext/descriptor.js';
import type { SchemaSource } from '../format.ts';
import { descriptors, descriptorTypes, protobuf } from './library.ts';

/** Clients other than Java's register a compiled file in base64, which some registries give back as it came. */
const BASE64 = /^[A-Za-z0-9+/]+={0,2}$/;

/** A message that a schema declares. Its indexes count among the file's messages, and then among the nested ones. */
export interface Declared {
  readonly type: Type;
  readonly indexes: readonly number[];
}

interface AddedFile {
  readonly messages: Declared[];
  readonly imports: readonly string[];
}

/** The messages of the schema's own file, in their order. */
export function parseSchema({ text, references }: SchemaSource): Declared[] {
  const root = new (protobuf().Root)();
  // This one goes first, since the others may add messages to the same package.
  const main = addFile(text, root);
  if (main.messages.length === 0) throw new Error('it declares no message');
  const others = references.filter(({ name }) => !name.startsWith('google/protobuf/'));
  const files = [main, ...others.map((other) => addFile(other.text, root))];
  for (const name of new Set(files.flatMap(({ imports }) => imports))) addWellKnownTypes(name, root);
  root.resolveAll();
  return main.messages;
}

function addFile(text: string, root: Root): AddedFile {
  if (BASE64.test(text)) return addCompiledFile(Buffer.from(text, 'base64'), root);
  // The parser does not end a comment at a bare carriage return.
  const { package: name, imports = [] } = protobuf().parse(text.replace(/\r\n?/g, '\n'), root, { keepCase: true });
  return { messages: listMessages(name ? root.define(name) : root, []), imports };
}

function listMessages({ nestedArray }: NamespaceBase, parents: readonly number[]): Declared[] {
  const types = nestedArray.filter((member) => member instanceof protobuf().Type);
  return types.flatMap((type, index) => {
    const indexes = [...parents, index];
    return [{ type, indexes }, ...listMessages(type, indexes)];
  });
}

function addCompiledFile(bytes: Buffer, root: Root): AddedFile {
  const file = descriptors().FileDescriptorProto.decode(bytes) as IFileDescriptorProto;
  const { Type, Enum } = protobuf();
  const namespace = file.package ? root.define(file.package) : root;
  const options = { edition: file.syntax === 'proto3' ? 'proto3' : 'proto2', keepCase: true };
  for (const message of file.messageType ?? []) namespace.add(Type.fromDescriptor(message, options));
  for (const choice of file.enumType ?? []) namespace.add(Enum.fromDescriptor(choice, options));
  return { messages: listCompiledMessages(file.messageType, namespace, []), imports: file.dependency ?? [] };
}

/** A compiled file has a message for the entries of each map. It takes up an index, but becomes no type. */
function listCompiledMessages(
  messages: readonly IDescriptorProto[] = [],
  namespace: NamespaceBase,
  parents: readonly number[],
): Declared[] {
  return messages.flatMap(({ name = '', nestedType }, index) => {
    const [type, indexes] = [namespace.get(name), [...parents, index]];
    if (!(type instanceof protobuf().Type)) return [];
    return [{ type, indexes }, ...listCompiledMessages(nestedType, type, indexes)];
  });
}

function addWellKnownTypes(file: string, root: Root): void {
  const types = file === 'google/protobuf/descriptor.proto' ? descriptorTypes() : protobuf().common.get(file);
  if (types?.nested) root.addJSON(types.nested);
}
