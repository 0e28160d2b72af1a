import { messageOf } from '../../support/errors.ts';
import { DURATION, parseDuration } from '../../values/duration.ts';
import { callData, type RecordedCall, readCall } from '../calls/call.ts';
import type { Collector } from '../calls/collector.ts';
import { mergeCalls } from '../calls/merge.ts';
import { callsInExport } from '../calls/otlp.ts';
import { decodeExport } from '../calls/otlp-protobuf.ts';
import { Field } from '../format/field.ts';
import { ApiError, type ApiRoutes } from './api.ts';

export function collectorRoutes(collector: Collector): ApiRoutes {
  return {
    'POST /v1/traces'(request) {
      const isProtobuf = request.contentType.includes('protobuf');
      const calls = isProtobuf ? callsInProtobuf(request.body) : request.read(callsInExport);
      for (const call of calls) collector.record(call);
      return isProtobuf ? Buffer.alloc(0) : {};
    },
    'POST /calls'(request) {
      const calls = request.read((root) => root.oneOrMore().map(readCall));
      for (const call of calls) collector.record(call);
      return { recorded: calls.filter(({ instance }) => collector.wants(instance)).length, warnings: request.warnings };
    },
    'GET /calls'(request) {
      const instance = request.parameter('instance');
      if (!instance) throw new ApiError(400, 'name an instance: /calls?instance=ID');
      const { calls, hasDropped } = collector.recordingOf(instance);
      return { calls: mergeCalls(calls).map(callData), incomplete: hasDropped };
    },
    'DELETE /calls'(request) {
      const instance = request.parameter('instance');
      if (instance) return { dropped: collector.drop(instance) };
      const age = parseDuration(request.parameter('older_than'));
      if (age === undefined) throw new ApiError(400, `give an instance, or older_than as ${DURATION}`);
      return { dropped: collector.dropIdleSince(Date.now() - age) };
    },
  };
}

function callsInProtobuf(body: Buffer): RecordedCall[] {
  try {
    return callsInExport(new Field(decodeExport(body)));
  } catch (error) {
    throw new ApiError(400, `this is no OTLP trace export: ${messageOf(error)}`);
  }
}
