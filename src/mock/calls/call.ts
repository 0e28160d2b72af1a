import { MIB } from '../../support/limits.ts';
import { parseJson } from '../../values/json/parse.ts';
import { toText } from '../../values/text.ts';
import { entriesOf, isCollection, isMapping, type Mapping, mappingOf, type Value } from '../../values/value.ts';
import type { Field } from '../format/field.ts';
import { isFormType, valuesByName } from '../http/headers.ts';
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
  /** `method`, `path`, and as far as the source knows them `query_params`, `headers` and `body`. */
  readonly request: Mapping;
  readonly response?: Mapping;
}

const MAX_RECORDED_BODY = MIB;

export function queryOf(search: string): Mapping {
  return withSingleValues(valuesByName(new URLSearchParams(search)));
}

/** Headers under lower-case names, and the body, parsed if it is JSON or a form. */
export function headersAndBodyOf(pairs: [string, string][], text: string | undefined): Mapping {
  const headers = withSingleValues(valuesByName(pairs.map(([name, value]) => [name.toLowerCase(), value])));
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
export function callData({ parentId, durationMs, ...same }: RecordedCall): Mapping {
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
  return {
    id: field.get('id').text() || randomId(8),
    instance: required(field, 'instance'),
    service: required(field, 'service'),
    source: SOURCES.find((source) => source === field.get('source').text()) ?? 'api',
    caller: field.get('caller').text() || undefined,
    parentId: field.get('parent_id').text() || undefined,
    start: readNumber(field.get('start')) || Date.now(),
    durationMs: isOver ? readNumber(duration) : undefined,
    request: readRequest(request),
    response: response.isSet ? { status: response.get('status').count(), ...readMessage(response) } : undefined,
  };
}

function readRequest(field: Field): Mapping {
  const [path = '', ...search] = required(field, 'path').split('?');
  const given = field.get('query_params').value;
  const query = isMapping(given) ? given : queryOf(search.join('?'));
  return { method: required(field, 'method'), path, query_params: query, ...readMessage(field) };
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

/** A name that came once gets its value, and a name that came several times keeps its list. */
function withSingleValues(lists: Mapping): Mapping {
  const unwrap = (list: Value) => (Array.isArray(list) && list.length === 1 ? (list[0] ?? '') : list);
  return mappingOf(entriesOf(lists).map(([name, list]) => [name, unwrap(list)]));
}
