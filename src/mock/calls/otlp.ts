import type { Mapping } from '../../values/value.ts';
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
  const method = attribute('http.request.method_original', 'http.request.method', 'http.method').toUpperCase();
  if (!source || !method) return undefined;

  const [, host = '', fromUrl] = /^\w+:\/\/(?:[^/@]*@)?([^/?]*)(.*)$/s.exec(attribute('url.full', 'http.url')) ?? [];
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
    request: { method, ...targetOf(attribute, fromUrl) },
    response: responseOf(status, source),
  };
}

/** The path and the query, each only if the span tells it. Some SDKs give the query only in the URL, and some never. */
function targetOf(attribute: Attributes, fromUrl: string | undefined): Mapping {
  const targets = [attribute('url.path'), attribute('http.target'), fromUrl ?? ''];
  const path = targets.map((target) => target.replace(/\?.*/s, '')).find(Boolean);
  const query = attribute('url.query') || targets.map((target) => /\?(.*)/s.exec(target)?.[1]).find(Boolean);
  const hasUrl = fromUrl !== undefined;
  return {
    ...((path || hasUrl) && { path: path ?? '/' }),
    ...((query || hasUrl) && { query_params: queryOf(query ?? '') }),
  };
}

/** A client without a status got no answer, whereas a server may just not tell what it answered. */
function responseOf(status: number, source: RecordedCall['source']): Mapping | undefined {
  if (status) return { status };
  return source === 'span' ? {} : undefined;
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
