import type { Field, Path } from '../../src/mock/format/field.ts';
import { DURATION, parseDuration } from '../../src/values/duration.ts';
import { messageOf } from '../../src/values/errors.ts';
import { formatJson } from '../../src/values/json-format.ts';
import { differencesFrom } from '../../src/values/pattern.ts';
import { compileRegex } from '../../src/values/regex.ts';
import { didYouMean } from '../../src/values/suggest.ts';
import { toText } from '../../src/values/text.ts';
import { isCollection, isMapping, type Mapping, mappingOf, type Value } from '../../src/values/value.ts';

export interface Expectation {
  readonly path: Path;
  readonly service?: string;
  /** Over a call's `request` and `response`, without the status. */
  readonly pattern: { readonly request: Mapping; readonly response: Mapping };
  /** Such as `201` or `2xx`. */
  readonly status?: string;
  readonly times?: number;
  readonly maxDurationMs?: number;
}

const RULES = ['$exists', '$regexp', '$contains'];

export function readExpectations(list: Field): Expectation[] {
  if (!Array.isArray(list.value)) list.expected('a list of calls');
  const groups = new Set<string>();
  return list.items().map((item) => {
    const expectation = readExpectation(item);
    const defined = ['request', 'response'].flatMap((side) => checkRules(item.get(side), groups));
    if (expectation.times !== 0) for (const name of defined) groups.add(name);
    return expectation;
  });
}

export function describeExpectation({ pattern: { request }, status }: Expectation): string {
  const show = (part: Value) => (isMapping(part) && part.$regexp ? toText(part.$regexp) : toText(part));
  const line = [request.method, request.path].flatMap((part) => (part === undefined ? [] : show(part))).join(' ');
  const body = request.body === undefined ? '' : ` ${formatJson(request.body)}`;
  return `${line || 'any request'}${body}${status ? ` → ${status}` : ''}`;
}

function readExpectation(field: Field): Expectation {
  if (!isMapping(field.value)) field.expected('a mapping');
  field.allowOnly(['service', 'request', 'response', 'times', 'max_duration']);
  const [request, response, times] = [field.get('request'), field.get('response'), field.get('times')];
  request.allowOnly(['method', 'path', 'query_params', 'headers', 'body']);
  response.allowOnly(['status', 'headers', 'body']);
  return {
    path: field.path,
    service: field.get('service').text() || undefined,
    pattern: { request: patternOf(request), response: patternOf(response) },
    status: readStatus(response.get('status')),
    times: times.isSet ? times.count() : undefined,
    maxDurationMs: readDuration(field.get('max_duration')),
  };
}

function patternOf(side: Field): Mapping {
  const parts = side.entries().filter(([key, part]) => key !== 'status' && part.isSet);
  return mappingOf(parts.map(([key, part]) => [key, partOf(key, part)]));
}

/** A pattern that no call could ever match would make `times: 0` pass for nothing. */
function partOf(key: string, field: Field): Value {
  if (key === 'body') return field.value;
  if (key === 'headers' || key === 'query_params') {
    return mappingOf(
      field.entries().map(([name, { value }]) => [key === 'headers' ? name.toLowerCase() : name, asTexts(value)]),
    );
  }
  if (isMapping(field.value) && field.keys().every((name) => name.startsWith('$'))) return field.value;
  if (isCollection(field.value)) field.expected('text, or a rule such as {$regexp: …}');
  if (key === 'method') return field.text().toUpperCase();
  return /^\/[^?]*$/.test(field.text())
    ? field.text()
    : field.fail('a path starts with /, and its query goes into query_params');
}

/** Headers and queries hold only text, so `page: 2` means "2". */
function asTexts(value: Value): Value {
  if (Array.isArray(value)) return value.map(asTexts);
  return isMapping(value) ? value : toText(value);
}

function readStatus(field: Field): string | undefined {
  if (!field.isSet) return undefined;
  return /^[1-9][\dx]{2}$/i.test(field.text())
    ? field.text().toLowerCase()
    : field.expected('a status such as 201 or 2xx');
}

function readDuration(field: Field): number | undefined {
  return field.isSet ? (parseDuration(field.text()) ?? field.expected(DURATION)) : undefined;
}

/** Checks every rule now, since no call may come to try it. Gives the names of the groups that they define. */
function checkRules(field: Field, groups: ReadonlySet<string>): string[] {
  if (Array.isArray(field.value)) return field.items().flatMap((item) => checkRules(item, groups));
  if (!isMapping(field.value)) return [];
  return field.entries().flatMap(([key, inner]) => {
    if (key === '$ref' && !groups.has(inner.text())) {
      const advice = didYouMean(inner.text(), groups) ?? `write (?<${inner.text()}>…) in the $regexp of one`;
      inner.fail(`no earlier call defines the group "${inner.text()}"; ${advice}`);
    }
    const nearRule = key.startsWith('$') && !RULES.includes(key) ? didYouMean(key, RULES) : undefined;
    if (nearRule) inner.fail(`unknown rule "${key}"; ${nearRule}`);
    if (RULES.includes(key)) checkRule(key, inner);
    return key === '$regexp' ? compileRegex(inner.text()).groupNames : checkRules(inner, groups);
  });
}

function checkRule(key: string, argument: Field): void {
  try {
    differencesFrom({ [key]: argument.value }, undefined);
  } catch (error) {
    argument.fail(messageOf(error));
  }
}
