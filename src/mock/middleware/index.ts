import { AsyncResource } from 'node:async_hooks';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { CASE_HEADER, INSTANCE_HEADER, preciseNow, randomId, traceContextOf, traceparentOf } from '../calls/trace.ts';
import { requestDirectly } from '../http/request-directly.ts';
import { runWithHeaders } from './pass-on.ts';
import { watchRequest, watchResponse } from './watch.ts';

export interface RecordCallsOptions {
  /** The name that `calls` steps know this service by. */
  readonly service: string;
  /** The address of the collector. Without one, as in production, the middleware does nothing. */
  readonly collector: string | undefined;
  /** The token of `krait mock`, if it has one. */
  readonly token?: string | undefined;
}

type Middleware = (request: IncomingMessage, response: ServerResponse, next: () => void) => void;

/** A call that takes longer is also reported while it is under way, so that it cannot be taken for absent. */
const SLOW_MS = 50;
const REPORT_TIMEOUT_MS = 5000;

/** Reports the traced requests that a service gets, and passes their trace headers on to the calls it makes. */
export function recordCalls({ service, collector, token }: RecordCallsOptions): Middleware {
  if (!collector) return (_request, _response, next) => next();
  if (!service) throw new TypeError('recordCalls needs the name of the service');
  const report = createReporter(new URL(`${collector.replace(/\/$/, '')}/calls`), token);

  return (request, response, next) => {
    const header = (name: string) => request.headers[name.toLowerCase()]?.toString();
    const trace = traceContextOf(header(INSTANCE_HEADER), header('traceparent'));
    if (!trace) return next();

    const { instance, traceId, parentId } = trace;
    const call = { id: randomId(8), instance, service, source: 'middleware', parent_id: parentId, start: preciseNow() };
    record(call, request, response, report);
    const traceparent = traceId && traceparentOf(traceId, call.id);
    runWithHeaders({ [CASE_HEADER]: header(CASE_HEADER), [INSTANCE_HEADER]: instance, traceparent }, () => {
      // The events of a body come from its connection, which knows nothing of the trace.
      request.emit = AsyncResource.bind(request.emit.bind(request));
      next();
    });
  };
}

function record(
  call: { instance: string },
  request: IncomingMessage,
  response: ServerResponse,
  report: (call: object) => void,
): void {
  const started = performance.now();
  // Node remembers the headers given to `writeHead` only if one was set before.
  response.setHeader(INSTANCE_HEADER, call.instance);
  const [requestSoFar, responseSoFar] = [watchRequest(request), watchResponse(response)];
  const slowTimer = setTimeout(() => report({ ...call, request: requestSoFar() }), SLOW_MS);
  const end = () => {
    clearTimeout(slowTimer);
    response.off('finish', end).off('close', end);
    report({ ...call, request: requestSoFar(), response: responseSoFar(), duration_ms: performance.now() - started });
  };
  response.on('finish', end).on('close', end);
}

/** An unreachable collector must never harm the service, so it causes only one warning. */
function createReporter(url: URL, token: string | undefined): (call: object) => void {
  const headers = { 'Content-Type': 'application/json', ...(token && { Authorization: `Bearer ${token}` }) };
  let hasWarned = false;
  const warn = (cause: string) => {
    if (!hasWarned) process.emitWarning(`cannot report calls to ${url.origin}: ${cause}`, 'KraitWarning');
    hasWarned = true;
  };
  return (call) => {
    requestDirectly(url, { method: 'POST', headers, agent: false, signal: AbortSignal.timeout(REPORT_TIMEOUT_MS) })
      .on('response', (response) => response.resume().statusCode !== 200 && warn(`status ${response.statusCode}`))
      .on('error', (error) => warn(error.message))
      .end(JSON.stringify(call));
  };
}
