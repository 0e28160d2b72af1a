import { isSameNumber, parseDecimal } from '../../values/decimal.ts';
import { toText } from '../../values/text.ts';
import { getKey, isCollection, isMapping, isNumber, type Mapping, mappingOf, type Value } from '../../values/value.ts';
import { hasParameters } from '../http/path.ts';
import type { ReceivedRequest } from '../http/received-request.ts';
import type { Field } from './field.ts';
import { ANYTHING, describeMatcher, type Matcher, readMatcher } from './matcher.ts';

/** One thing that a mock asks of a request. */
interface Condition {
  readonly label: string;
  readonly matchers: readonly Matcher[];
  /** The values of the request that the matchers are tried on. */
  valuesIn(request: ReceivedRequest): readonly string[];
}

export interface RequestPattern {
  readonly method: Matcher;
  readonly path: Matcher;
  readonly conditions: readonly Condition[];
  /** The pattern as the admin API shows it, with every matcher written out. */
  readonly data: Mapping;
}

export function readRequestPattern(field: Field): RequestPattern {
  field.allowOnly(['method', 'path', 'query_params', 'headers', 'body']);
  const [method, path] = [readOrAnything(field.get('method')), readPath(field.get('path'))];
  doubtUnmatchable(field, method, path);
  const query = readMultiMap(field.get('query_params'));
  const headers = readMultiMap(field.get('headers'));
  const body = readBody(field.get('body'));
  const conditions: Condition[] = [
    ...query.map(([name, matchers]) => ({
      label: `query parameter ${name}`,
      matchers,
      valuesIn: (request: ReceivedRequest) => request.query.getAll(name),
    })),
    ...headers.map(([name, matchers]) => ({
      label: `header ${name}`,
      matchers,
      valuesIn: (request: ReceivedRequest) => request.header(name),
    })),
    ...body.conditions,
  ];
  const data: Mapping = { path: dataOf(path), method: dataOf(method) };
  if (body.data) data.body = body.data;
  if (query.length > 0) data.query_params = multiMapData(query);
  if (headers.length > 0) data.headers = multiMapData(headers);
  return { method, path, conditions, data };
}

export function matches({ method, path, conditions }: RequestPattern, request: ReceivedRequest): boolean {
  return path.test(request.path) && method.test(request.method) && conditions.every((each) => holds(each, request));
}

/** Each way in which a request misses a pattern. */
export function missesOf({ method, path, conditions }: RequestPattern, request: ReceivedRequest): string[] {
  const all: Condition[] = [
    { label: 'method', matchers: [method], valuesIn: () => [request.method] },
    { label: 'path', matchers: [path], valuesIn: () => [request.path] },
    ...conditions,
  ];
  return all
    .filter((condition) => !holds(condition, request))
    .map(({ label, matchers, valuesIn }) => {
      const actual = valuesIn(request).map((value) => JSON.stringify(value));
      return `${label}: expected ${matchers.map(describeMatcher).join(' and ')}, got ${actual.join(', ') || 'nothing'}`;
    });
}

export function describePattern({ method, path }: RequestPattern): string {
  const named = [method, path].filter((matcher) => matcher !== ANYTHING);
  return named.map(describeMatcher).join(' ') || 'any request';
}

function holds({ matchers, valuesIn }: Condition, request: ReceivedRequest): boolean {
  const values = valuesIn(request);
  return matchers.length <= values.length && matchers.every(({ test }) => values.some(test));
}

function readOrAnything(field: Field): Matcher {
  const matcher = readMatcher(isCollection(field.value) ? field : field.with(field.text().trim()));
  return matcher.value === '' ? ANYTHING : matcher;
}

/** A plain text with a parameter is a template. A written `ShouldEqual` always means the text itself. */
function readPath(field: Field): Matcher {
  if (isCollection(field.value) || !hasParameters(field.text())) return readOrAnything(field);
  return readMatcher(field.with({ matcher: 'ShouldMatchPath', value: field.text().trim() }));
}

/** A mock that no request can match leaves its caller with the status 666, which only `verify` would explain. */
function doubtUnmatchable(request: Field, method: Matcher, path: Matcher): void {
  if (method.matcher === 'ShouldEqual' && /[a-z]/.test(method.value)) {
    request.get('method').doubt(`methods come in capitals; write ${method.value.toUpperCase()}`);
  }
  const isWholePath = path.matcher === 'ShouldEqual' || path.matcher === 'ShouldMatchPath';
  if (isWholePath && !/^\/[^?]*$/.test(path.value)) {
    request.get('path').doubt('a path starts with /, and its query goes into query_params');
  }
}

function readMultiMap(field: Field): [string, Matcher[]][] {
  return field.entries().map(([name, values]) => [name, values.oneOrMore().map(readMatcher)]);
}

/** One matcher for the whole text, or one for each path into a JSON or form body. */
function readBody(field: Field): { conditions: Condition[]; data?: Mapping } {
  if (!field.isSet) return { conditions: [] };
  if (!isMapping(field.value) || toText(getKey(field.value, 'matcher')).startsWith('Should')) {
    const matcher = readMatcher(field);
    return {
      conditions: [{ label: 'body', matchers: [matcher], valuesIn: ({ text }) => [text] }],
      data: dataOf(matcher),
    };
  }
  const parts = field.entries().map(([path, part]) => [path, readBodyPart(path, part)] as const);
  return {
    conditions: parts.map(([path, matcher]) => bodyCondition(path, matcher)),
    data: mappingOf(parts.map(([path, matcher]) => [path, dataOf(matcher)])),
  };
}

function readBodyPart(path: string, field: Field): Matcher {
  const [inner] = isMapping(field.value) && !field.get('matcher').isSet ? field.keys() : [];
  if (inner !== undefined && inner !== 'value') field.fail(`a nested value is named by its path: ${path}.${inner}`);
  return readMatcher(field);
}

function bodyCondition(path: string, matcher: Matcher): Condition {
  const steps = stepsOf(path);
  const wantsNumber = /^Should(?:Not)?(?:Equal|Resemble)$/.test(matcher.matcher) && parseDecimal(matcher.value);
  // Matchers compare text, so a JSON number that equals the wanted one is spelt like it.
  const textOf = (value: Value | undefined) =>
    wantsNumber && isNumber(value) && isSameNumber(String(value), matcher.value) ? matcher.value : toText(value);
  return {
    label: `body ${path}`,
    matchers: [matcher],
    valuesIn: ({ fields }) => (isCollection(fields) ? [textOf(steps.reduce<Value | undefined>(childAt, fields))] : []),
  };
}

/** The keys and indexes in a path such as `items[0].sku`. */
export function stepsOf(path: string): string[] {
  return path.match(/[^.[\]]+/g) ?? [];
}

export function childAt(value: Value | undefined, step: string): Value | undefined {
  if (Array.isArray(value)) return value[Number(step)];
  return isMapping(value) ? getKey(value, step) : undefined;
}

function dataOf({ matcher, value }: Matcher): Mapping {
  return { matcher, value };
}

function multiMapData(entries: [string, Matcher[]][]): Mapping {
  return mappingOf(entries.map(([name, matchers]) => [name, matchers.map(dataOf)]));
}
