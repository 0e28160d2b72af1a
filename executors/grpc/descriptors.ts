import type { JsonObject } from '@bufbuild/protobuf';
import type { FileDescriptorProto } from '@bufbuild/protobuf/wkt';
import type { AnyNestedObject, IField, IMapField, IParserResult, IService, IType } from 'protobufjs';
import type { TextFile } from '../../src/contract/executor.ts';
import { camelCase } from './catalog.ts';
import type { Libraries } from './libraries.ts';

// Descriptors are built here, since those of protobufjs lose `json_name`, the syntax of each file and the types of other files.

type Members = Record<string, AnyNestedObject>;

const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//g;
const PROTO3 = /\bsyntax\s*=\s*["']proto3["']/;
const SCALAR = /^(?:double|float|[us]?int(?:32|64)|s?fixed(?:32|64)|bool|string|bytes)$/;

/** A parsed file as a descriptor, with the names of types as they were written. */
export function describeFile(file: TextFile, parsed: IParserResult, libraries: Libraries): FileDescriptorProto {
  let members: Members = parsed.root.toJSON().nested ?? {};
  for (const part of parsed.package?.split('.') ?? []) members = (members[part] as IType).nested ?? {};
  const { messages, enums } = typesIn(members);
  const services = Object.entries(members).flatMap(([name, member]) =>
    'methods' in member ? [describeService(name, member)] : [],
  );
  return libraries.protobuf.fromJson(libraries.wellKnown.FileDescriptorProtoSchema, {
    name: file.path,
    package: parsed.package ?? '',
    // No syntax means proto2, which also serves for editions, since both track the presence of fields.
    ...(PROTO3.test(file.text.replace(COMMENT, '')) && { syntax: 'proto3' }),
    messageType: messages,
    enumType: enums,
    service: services,
  });
}

function typesIn(members: Members = {}): { messages: JsonObject[]; enums: JsonObject[] } {
  const entries = Object.entries(members);
  const valuesOf = (values: Record<string, number>) =>
    Object.entries(values).map(([name, number]) => ({ name, number }));
  return {
    messages: entries.flatMap(([name, member]) => ('fields' in member ? [describeMessage(name, member)] : [])),
    enums: entries.flatMap(([name, member]) => ('values' in member ? [{ name, value: valuesOf(member.values) }] : [])),
  };
}

function describeService(name: string, { methods }: IService): JsonObject {
  const method = Object.entries(methods).map(([methodName, written]) => ({
    name: methodName,
    inputType: written.requestType,
    outputType: written.responseType,
    clientStreaming: written.requestStream === true,
    serverStreaming: written.responseStream === true,
  }));
  return { name, method };
}

function describeMessage(name: string, { fields, oneofs = {}, nested }: IType): JsonObject {
  const { messages, enums } = typesIn(nested);
  const groups = Object.entries(oneofs);
  const field = Object.entries(fields)
    .filter(([, written]) => !('extend' in written))
    .map(([fieldName, written]) => {
      const oneofIndex = groups.findIndex(([, { oneof }]) => oneof.includes(fieldName));
      if (!isMap(written)) return { ...describeField(fieldName, written), ...(oneofIndex >= 0 && { oneofIndex }) };
      const entry = `${fieldName}_entry`;
      messages.push(describeMapEntry(entry, written));
      return describeField(fieldName, { ...written, type: entry, rule: 'repeated' });
    });
  const oneofDecl = groups.map(([groupName]) => ({ name: groupName }));
  return { name, field, oneofDecl, nestedType: messages, enumType: enums };
}

function describeMapEntry(name: string, { keyType, type }: IMapField): JsonObject {
  const field = [describeField('key', { id: 1, type: keyType }), describeField('value', { id: 2, type })];
  return { name, field, options: { mapEntry: true } };
}

function describeField(name: string, { id, type, rule, options = {} }: IField): JsonObject {
  return {
    name,
    number: id,
    label: rule === 'repeated' ? 'LABEL_REPEATED' : 'LABEL_OPTIONAL',
    jsonName: String(options.json_name ?? camelCase(name)),
    proto3Optional: options.proto3_optional === true,
    ...(SCALAR.test(type) ? { type: `TYPE_${type.toUpperCase()}` } : { typeName: type }),
  };
}

function isMap(field: IField): field is IMapField {
  return 'keyType' in field;
}
