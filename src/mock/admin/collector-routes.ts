import { messageOf } from '../../support/errors.ts';
import { DURATION, parseDuration } from '../../values/duration.ts';
import type { Mapping } from '../../values/value.ts';
import { callData, type RecordedCall, readCall } from '../calls/call.ts';
import type { Collector } from '../calls/collector.ts';
import { mergeCalls } from '../calls/merge.ts';
import { callsInExport } from '../calls/otlp.ts';
import { decodeExport } from '../calls/otlp-protobuf.ts';
import { Field } from '../format/field.ts';
import { ApiError, type ApiRequest, type ApiRoutes } from './api.ts';

export function collectorRoutes(collector: Collector): ApiRoutes {
  return {
    'POST /v1/traces'(request) {
      const calls = isProtobuf(request) ? callsInProtobuf(request.body) : request.read(callsInExport);
      for (const call of calls) collector.record(call);
      return acceptExport(request);
    },
    // An SDK sends these to the same endpoint, and would log every refusal.
    'POST /v1/metrics': acceptExport,
    'POST /v1/logs': acceptExport,
    'POST /calls'(request) {
      const calls = request.read((root) => root.oneOrMore().map(readCall));
      for (const call of calls) collector.record(call);
      return { recorded: calls.filter(({ instance }) => collector.wants(instance)).length, warnings: request.warnings };
    },
    'GET /calls'(request) {
      const instance = request.parameter('instance');
      if (!instance) throw new ApiError(400, 'name an instance: /calls?instance=ID');
      const { calls, hasDropped } = collector.recordingOf(instance);
      return { calls: (request.flag('unmerged') ? calls : mergeCalls(calls)).map(callData), incomplete: hasDropped };
    },
    'GET /services'(request) {
      const age = parseDuration(request.parameter('newer_than') || '1m');
      if (age === undefined) throw new ApiError(400, `newer_than must be ${DURATION}`);
      const now = Date.now();
      const untraced = collector.strays.since(now - age);
      return {
        services: [...collector.services],
        untraced: untraced.map(({ service, method, path, date }) => ({ service, method, path, date })),
        now,
      };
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

function isProtobuf({ contentType }: ApiRequest): boolean {
  return contentType.includes('protobuf');
}

/** OTLP's answer of success is an empty message, in the encoding of the request. */
function acceptExport(request: ApiRequest): Buffer | Mapping {
  return isProtobuf(request) ? Buffer.alloc(0) : {};
}

function callsInProtobuf(body: Buffer): RecordedCall[] {
  try {
    return callsInExport(new Field(decodeExport(body)));
  } catch (error) {
    throw new ApiError(400, `this is no OTLP trace export: ${messageOf(error)}`);
  }
}
