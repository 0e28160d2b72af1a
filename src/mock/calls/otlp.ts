import type { Field } from '../format/field.ts';
import { queryOf, type RecordedCall } from './call.ts';

/** Gives the first of these attributes that is set. Each has had two names in OpenTelemetry's conventions. */
type Attributes = (...names: string[]) => string;

const SOURCE_BY_KIND = new Map<string, RecordedCall['source']>([
  ['2', 'span'],
  ['SPAN_KIND_SERVER', 'span'],
  ['3', 'client-span'],
  ['SPAN_KIND_CLIENT', 'client-span'],
]);

/** The HTTP calls among the spans of an OTLP export. */
export function callsInExport(root: Field): RecordedCall[] {
  return root
    .get('resourceSpans')
    .items()
    .flatMap((group) => {
      const service = attributesOf(group.get('resource'))('service.name') || 'unknown_service';
      const scopes = group.get('scopeSpans').items();
      return scopes.flatMap((scope) => scope.get('spans').items()).flatMap((span) => callOf(span, service) ?? []);
    });
}

function callOf(span: Field, reporter: string): RecordedCall | undefined {
  const source = SOURCE_BY_KIND.get(span.get('kind').text());
  const attribute = attributesOf(span);
  const method = attribute('http.request.method', 'http.method');
  if (!source || !method) return undefined;

  const [, host = '', fromUrl = ''] =
    /^\w+:\/\/(?:[^/@]*@)?([^/?]*)(.*)$/.exec(attribute('url.full', 'http.url')) ?? [];
  const [path, ...search] = (attribute('url.path', 'http.target') || fromUrl).split('?');
  const status = Number(attribute('http.response.status_code', 'http.status_code'));
  const [start, end] = [timeOf(span.get('startTimeUnixNano')), timeOf(span.get('endTimeUnixNano'))];
  const callee = attribute('service.peer.name', 'peer.service') || host || attribute('server.address', 'net.peer.name');
  return {
    id: idOf(span.get('spanId')),
    instance: idOf(span.get('traceId')),
    source,
    ...(source === 'span' ? { service: reporter } : { service: callee, caller: reporter }),
    parentId: idOf(span.get('parentSpanId')),
    start,
    durationMs: end - start,
    request: { method, path: path || '/', query_params: queryOf(attribute('url.query') || search.join('?')) },
    response: status ? { status } : undefined,
  };
}

function attributesOf(owner: Field): Attributes {
  const items = owner.get('attributes').items();
  const values = new Map(items.map((item) => [item.get('key').text(), item.get('value').entries()[0]?.[1]]));
  return (...names) => names.map((name) => values.get(name)?.textOrJson()).find(Boolean) ?? '';
}

/** Milliseconds since 1970. The time is cut to microseconds first, since a number cannot hold the nanoseconds. */
function timeOf(field: Field): number {
  const digits = field.text();
  if (!/^\d*$/.test(digits)) field.expected('a number of nanoseconds');
  return Number(BigInt(digits) / 1000n) / 1000;
}

function idOf(field: Field): string {
  const text = field.text();
  return /^(?:[\da-f]{16}){1,2}$/i.test(text) ? text.toLowerCase() : Buffer.from(text, 'base64').toString('hex');
}
