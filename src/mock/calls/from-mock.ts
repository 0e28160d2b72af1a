import { pairsOf, type Reply } from '../format/reply.ts';
import { type Received, textOfBody } from '../http/received-request.ts';
import { headersAndBodyOf, queryOf, type RecordedCall } from './call.ts';
import type { Collector } from './collector.ts';
import { INSTANCE_HEADER, PARENT_HEADER, preciseNow, randomId, traceContextOf } from './trace.ts';

/** Records a traced request at once, since a slow answer must not hide it. The result completes the record. */
export function recordArrival(request: Received, service: string, collector: Collector) {
  const trace = traceContextOf(request.header(INSTANCE_HEADER)[0], request.header(PARENT_HEADER)[0]);
  if (!trace) collector.noticeUntraced(service, request);
  if (!trace || !collector.wants(trace.instance)) return undefined;

  const started = performance.now();
  const { method, path, target, headers, text } = request;
  const call: RecordedCall = {
    id: randomId(8),
    instance: trace.instance,
    service,
    source: 'mock',
    parentId: trace.parentId,
    start: preciseNow(),
    request: {
      method,
      path,
      query_params: queryOf(target.slice(path.length)),
      ...headersAndBodyOf(pairsOf(headers), text),
    },
  };
  collector.record(call);
  return ({ status, headers: sent, body, drops }: Reply) => {
    const response = drops ? undefined : { status, ...headersAndBodyOf(pairsOf(sent), textOfBody(body, sent)) };
    collector.record({ ...call, response, durationMs: performance.now() - started });
  };
}
