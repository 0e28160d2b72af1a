import type { Reply } from '../format/reply.ts';
import { textOfBody } from '../http/body.ts';
import { pairsOf } from '../http/headers.ts';
import type { ReceivedRequest } from '../http/received-request.ts';
import { headersAndBodyOf, queryOf, type RecordedCall } from './call.ts';
import type { Collector } from './collector.ts';
import { INSTANCE_HEADER, PARENT_HEADER, preciseNow, randomId, traceContextOf } from './trace.ts';

export function traceOf(request: ReceivedRequest) {
  return traceContextOf(request.header(INSTANCE_HEADER)[0], request.header(PARENT_HEADER)[0]);
}

/** Records a traced request at once, since a slow answer must not hide it. Gives a function that adds the reply. */
export function recordArrival(
  request: ReceivedRequest,
  service: string,
  collector: Collector,
  { hasBody = true } = {},
) {
  const trace = traceOf(request);
  if (!trace || !collector.wants(trace.instance)) {
    collector.recordStray({ service, method: request.method, path: request.path, date: request.date }, trace?.instance);
    return undefined;
  }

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
      ...headersAndBodyOf(pairsOf(headers), hasBody ? text : undefined),
    },
  };
  collector.record(call);
  return ({ status, headers: sent, body, dropsConnection }: Reply) => {
    const response = dropsConnection
      ? undefined
      : { status, ...headersAndBodyOf(pairsOf(sent), textOfBody(body, sent)) };
    collector.record({ ...call, response, durationMs: performance.now() - started });
  };
}
