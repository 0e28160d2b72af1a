import { isMapping, type Mapping, type Value } from '../values/value.ts';
import { readDynamicResponse } from './dynamic/index.ts';
import { type RequestPattern, readRequestPattern } from './format/condition.ts';
import type { Field } from './format/field.ts';
import { type Reply, readReply, replyData } from './format/reply.ts';
import type { Received } from './http/received-request.ts';
import { forward, proxyData, readProxy } from './proxy.ts';

/** What a mock may use of the place where it was written. */
export interface Surroundings {
  readonly env: Readonly<Record<string, string | undefined>>;
  variable?(path: string): Value | undefined;
}

type Responder =
  | { readonly type: 'static'; readonly reply: Reply }
  | { readonly type: 'dynamic' | 'proxy'; respond(request: Received, signal: AbortSignal): Promise<Reply> };

export interface MockDefinition {
  readonly request: RequestPattern;
  /** 0 for any number. */
  readonly times: number;
  readonly responder: Responder;
  /** As the admin API shows it. */
  readonly data: Mapping;
  /** Made from an OpenAPI document: written mocks come first, and nobody expects it to be used. */
  readonly isFallback?: boolean;
}

const ANSWERS = ['response', 'dynamic_response', 'proxy'];

export function readMocks(field: Field, surroundings: Surroundings): MockDefinition[] {
  if (!Array.isArray(field.value)) field.expected('a list of mocks');
  return field.items().map((item) => readMock(item, surroundings));
}

export function readMock(field: Field, surroundings: Surroundings): MockDefinition {
  if (!isMapping(field.value)) field.expected('a mapping');
  field.allowOnly(['request', ...ANSWERS, 'context', 'state']);
  const request = readRequestPattern(field.get('request'));
  field.get('context').allowOnly(['times']);
  const times = field.get('context').get('times').count();

  const [answer, second] = ANSWERS.filter((key) => field.get(key).isSet);
  if (answer === undefined) return field.fail('a mock needs a response, a dynamic_response or a proxy');
  if (second !== undefined) field.get(second).fail(`a mock takes a ${answer} or a ${second}, not both`);
  const [responder, shown] = readResponder(answer, field.get(answer), surroundings);
  const data = { request: request.data, [answer]: shown, context: times > 0 ? { times } : ({} as Mapping) };
  return { request, times, responder, data };
}

function readResponder(key: string, field: Field, surroundings: Surroundings): [Responder, Value] {
  if (key === 'response') {
    const reply = readReply(field);
    return [{ type: 'static', reply }, replyData(field, reply)];
  }
  if (key === 'dynamic_response')
    return [{ type: 'dynamic', respond: readDynamicResponse(field, surroundings) }, field.value];
  const proxy = readProxy(field, surroundings.env);
  return [{ type: 'proxy', respond: (request, signal) => forward(request, proxy, signal) }, proxyData(field, proxy)];
}
