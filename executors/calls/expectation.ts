import type { Field, Path } from '../../src/mock/format/field.ts';
import { isStatusPattern } from '../../src/net/http-status.ts';
import { DURATION, parseDuration } from '../../src/values/duration.ts';
import { formatJson } from '../../src/values/json/format.ts';
import { toText } from '../../src/values/text.ts';
import { isMapping, type Mapping, type Value } from '../../src/values/value.ts';
import { type PatternScope, readPatterns } from './patterns.ts';

export interface Expectation {
  readonly path: Path;
  readonly service?: string;
  /** The patterns for a call's `request` and `response`, without the status. */
  readonly pattern: { readonly request: Mapping; readonly response: Mapping };
  /** The groups that its `$ref` rules name. */
  readonly usedGroups: ReadonlySet<string>;
  /** A status pattern, such as `201` or `2xx`. */
  readonly status?: string;
  readonly times?: number;
  readonly maxDurationMs?: number;
  /** Whether `max_duration` is a number without a unit. */
  readonly hasBareDuration: boolean;
}

export function readExpectations(list: Field): Expectation[] {
  if (!Array.isArray(list.value)) list.expected('a list of calls');
  const groups = new Set<string>();
  return list.items().map((item) => readExpectation(item, groups));
}

export function isBan({ times }: Expectation): boolean {
  return times === 0;
}

export function describeExpectation({ pattern: { request }, status }: Expectation): string {
  const show = (part: Value) => (isMapping(part) && part.$regexp ? toText(part.$regexp) : toText(part));
  const line = [request.method, request.path].flatMap((part) => (part === undefined ? [] : show(part))).join(' ');
  const body = request.body === undefined ? '' : ` ${formatJson(request.body)}`;
  return `${line || 'any request'}${body}${status ? ` → ${status}` : ''}`;
}

/** Reads one expectation, and adds the groups that it defines to `groups`, for later ones to use. */
function readExpectation(field: Field, groups: Set<string>): Expectation {
  if (!isMapping(field.value)) field.expected('a mapping');
  field.allowOnly(['service', 'request', 'response', 'times', 'max_duration']);
  const [request, response] = [field.get('request'), field.get('response')];
  request.allowOnly(['method', 'path', 'query_params', 'headers', 'body']);
  response.allowOnly(['status', 'headers', 'body']);
  const times = field.get('times').isSet ? field.get('times').count() : undefined;
  const scope: PatternScope = { isForbidden: times === 0, groups, used: new Set(), defined: new Set() };
  const pattern = { request: readPatterns(request, scope), response: readPatterns(response, scope) };
  if (!scope.isForbidden) for (const name of scope.defined) groups.add(name);
  return {
    path: field.path,
    service: field.get('service').text() || undefined,
    pattern,
    usedGroups: scope.used,
    status: readStatus(response.get('status')),
    times,
    maxDurationMs: readDuration(field.get('max_duration')),
    hasBareDuration: /\d$/.test(field.get('max_duration').text()),
  };
}

function readStatus(field: Field): string | undefined {
  if (!field.isSet) return undefined;
  return isStatusPattern(field.text()) ? field.text().toLowerCase() : field.expected('a status such as 201 or 2xx');
}

function readDuration(field: Field): number | undefined {
  return field.isSet ? (parseDuration(field.text()) ?? field.expected(DURATION)) : undefined;
}
