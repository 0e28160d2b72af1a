import type Protobuf from 'protobufjs';
import type * as ProtoJson from 'protobufjs/ext/protojson.js';
import { lazyPackage } from '../../../../src/support/lazy.ts';

export const protobuf = lazyPackage<typeof Protobuf>('protobufjs');
export const protoJson = lazyPackage<typeof ProtoJson>('protobufjs/ext/protojson.js');
/** What a file extends to declare its own options. */
export const descriptorTypes = lazyPackage<Protobuf.INamespace>('protobufjs/google/protobuf/descriptor.json');
