import { lazyPackage } from '../../support/lazy.ts';
import { fromPlain } from '../../values/plain.ts';
import type { Value } from '../../values/value.ts';

const protobuf = lazyPackage<typeof import('protobufjs')>('protobufjs');

/** Only the fields that are read. A decoder passes over the others. */
const SCHEMA = `
  syntax = "proto3";
  message Export { repeated ResourceSpans resourceSpans = 1; }
  message ResourceSpans { Resource resource = 1; repeated ScopeSpans scopeSpans = 2; }
  message Resource { repeated Attribute attributes = 1; }
  message ScopeSpans { repeated Span spans = 2; }
  message Span {
    bytes traceId = 1; bytes spanId = 2; bytes parentSpanId = 4; int32 kind = 6;
    fixed64 startTimeUnixNano = 7; fixed64 endTimeUnixNano = 8; repeated Attribute attributes = 9;
  }
  message Attribute { string key = 1; AnyValue value = 2; }
  message AnyValue { oneof value { string stringValue = 1; int64 intValue = 3; double doubleValue = 4; } }
`;

let exportType: import('protobufjs').Type | undefined;

/** An OTLP export in the shape that it has as JSON, except that ids are in base64. */
export function decodeExport(body: Buffer): Value {
  exportType ??= protobuf().parse(SCHEMA).root.lookupType('Export');
  return fromPlain(exportType.toObject(exportType.decode(body), { longs: String, bytes: String }));
}
