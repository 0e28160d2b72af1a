import type Protobuf from 'protobufjs';
import type * as Descriptors from 'protobufjs/ext/descriptor.js';
import type * as ProtoJson from 'protobufjs/ext/protojson.js';
import { lazyPackage } from '../../../../src/support/lazy.ts';

export const protobuf = lazyPackage<typeof Protobuf>('protobufjs');
export const protoJson = lazyPackage<typeof ProtoJson>('protobufjs/ext/protojson.js');
/** Loading this adds `fromDescriptor` to the classes of `protobuf`. */
export const descriptors = lazyPackage<typeof Descriptors>('protobufjs/ext/descriptor.js');
/** What a file extends to declare its own options. */
export const descriptorTypes = lazyPackage<Protobuf.INamespace>('protobufjs/google/protobuf/descriptor.json');
