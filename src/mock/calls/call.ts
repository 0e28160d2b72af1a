import { MIB } from '../../support/limits.ts';
import { parseJson } from '../../values/json/parse.ts';
import { toText } from '../../values/text.ts';
import { entriesOf, isCollection, isMapping, type Mapping, mappingOf, type Value } from '../../values/value.ts';
import type { Field } from '../format/field.ts';
import { isFormType, valuesByName } from '../http/headers.ts';
import { withoutOrigin } from '../http/path.ts';
import { randomId } from './trace.ts';

/** Who can report a call, with the source that records most detail first. */
export const SOURCES = ['mock', 'middleware', 'api', 'span', 'client-span'] as const;

/** A request that one service got during a traced case. */
export interface RecordedCall {
  /** A later record with the same id completes this one. */
  readonly id: string;
  readonly instance: string;
  readonly service: string;
  readonly source: (typeof SOURCES)[number];
  readonly caller?: string;
  readonly parentId?: string;
  /** Milliseconds since 1970. */
  readonly start: number;
  /** Missing while the call is under way. */
  readonly durationMs?: number;
  /** `method`, and as far as the source knows them `path`, `query_params`, `headers` and `body`. */
  readonly request: Mapping;
  readonly response?: Mapping;
  /** What other sources reported of this call, perhaps under another service or path. */
  readonly otherRecords?: readonly RecordedCall[];
}

const MAX_RECORDED_BODY = MIB;

export function queryOf(search: string): Mapping {
  return fieldsOf(new URLSearchParams(search));
}

/** A name that came once gets its value, and a name that came several times a list. */
export function fieldsOf(pairs: Iterable<[string, Value]>): Mapping {
  const unwrap = (list: Value) => (Array.isArray(list) && list.length === 1 ? (list[0] ?? '') : list);
  return mappingOf(entriesOf(valuesByName(pairs)).map(([name, list]) => [name, unwrap(list)]));
}

export function isSpan({ source }: Pick<RecordedCall, 'source'>): boolean {
  return source === 'span' || source === 'client-span';
}

/** Headers under lower-case names, and the body, parsed if it is JSON or a form. */
export function headersAndBodyOf(pairs: [string, string][], text: string | undefined): Mapping {
  const headers = fieldsOf(pairs.map(([name, value]) => [name.toLowerCase(), value]));
  if (text === undefined || text.length > MAX_RECORDED_BODY) return { headers };
  const json = parseJson(text);
  if (isCollection(json)) return { headers, body: json };
  return { headers, body: isForm(headers) ? queryOf(text) : text };
}

export function isForm(headers: Value | undefined): boolean {
  return isMapping(headers) && isFormType(toText(headers['content-type']));
}

export function describeCall({ request, response, durationMs }: RecordedCall): string {
  const end =
    durationMs === undefined
      ? 'under way'
      : `${toText(response?.status) || 'no answer'} in ${Math.round(durationMs)} ms`;
  return `${toText(request.method)} ${toText(request.path)} → ${end}`;
}

/** A call as the collector's API and `result.calls` show it. */
export function callData({ parentId, durationMs, otherRecords: _, ...same }: RecordedCall): Mapping {
  const entries: [string, Value | undefined][] = Object.entries({
    ...same,
    parent_id: parentId,
    duration_ms: durationMs,
  });
  return mappingOf(entries.flatMap(([key, value]) => (value === undefined ? [] : [[key, value]])));
}

export function readCall(field: Field): RecordedCall {
  field.allowOnly('id instance service source caller parent_id start duration_ms request response'.split(' '));
  const [request, response, duration] = [field.get('request'), field.get('response'), field.get('duration_ms')];
  const isOver = response.isSet || duration.isSet;
  const source = SOURCES.find((name) => name === field.get('source').text()) ?? 'api';
  return {
    id: field.get('id').text() || randomId(8),
    instance: required(field, 'instance'),
    service: required(field, 'service'),
    source,
    caller: field.get('caller').text() || undefined,
    parentId: field.get('parent_id').text() || undefined,
    start: readNumber(field.get('start')) || Date.now(),
    durationMs: isOver ? readNumber(duration) : undefined,
    // A span's request is taken as it is, so that what the span left out stays unknown.
    request: isSpan({ source }) && isMapping(request.value) ? request.value : readRequest(request),
    response: response.isSet ? readResponse(response) : undefined,
  };
}

function readRequest(field: Field): Mapping {
  const [path = '', ...search] = withoutOrigin(required(field, 'path')).split('?');
  const given = field.get('query_params').value;
  const query = isMapping(given) ? given : queryOf(search.join('?'));
  return { method: required(field, 'method').toUpperCase(), path, query_params: query, ...readMessage(field) };
}

function readResponse(field: Field): Mapping {
  const status = field.get('status');
  return { ...(status.isSet && { status: status.count() }), ...readMessage(field) };
}

function readMessage(field: Field): Mapping {
  const [headers, body] = [field.get('headers'), field.get('body')];
  const pairs = headers
    .entries()
    .flatMap(([name, all]) => all.oneOrMore().map((one): [string, string] => [name, one.text()]));
  const message = headersAndBodyOf(pairs, body.isSet ? body.textOrJson() : undefined);
  return mappingOf(entriesOf(message).filter(([key]) => field.get(key).isSet));
}

function required(field: Field, key: string): string {
  return field.get(key).text() || field.fail(`a call needs "${key}"`);
}

function readNumber(field: Field): number {
  const number = Number(field.text());
  return Number.isFinite(number) && number >= 0 ? number : field.expected('a number of milliseconds');
}
