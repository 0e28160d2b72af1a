import { isMapping, type Mapping, type Value } from '../values/value.ts';
import { readDynamicResponse } from './dynamic/index.ts';
import { type RequestPattern, readRequestPattern } from './format/condition.ts';
import type { MockContext } from './format/context.ts';
import type { Field } from './format/field.ts';
import { type Reply, readReply, replyData } from './format/reply.ts';
import type { ReceivedRequest } from './http/received-request.ts';
import { forward, proxyData, readProxy } from './proxy.ts';

type Responder =
  | { readonly type: 'static'; readonly reply: Reply }
  | { readonly type: 'dynamic' | 'proxy'; respond(request: ReceivedRequest, signal: AbortSignal): Promise<Reply> };

export interface MockDefinition {
  readonly request: RequestPattern;
  /** How many requests the mock answers, or 0 for any number. */
  readonly times: number;
  readonly responder: Responder;
  /** The mock as the admin API shows it. */
  readonly data: Mapping;
  /** Set on a mock made from an OpenAPI document: written mocks are tried first, and it need not be used. */
  readonly isFallback?: boolean;
  /** On such a mock: how a request for its operation breaks the document, if it does. */
  describeBreach?(request: ReceivedRequest): string | undefined;
  /** The instance of the case that the mock ends with. It answers no request that is known to be another case's. */
  readonly owner?: string;
}

const ANSWERS = ['response', 'dynamic_response', 'proxy'];

export function readMocks(field: Field, context: MockContext): MockDefinition[] {
  if (!Array.isArray(field.value)) field.expected('a list of mocks');
  return field.items().map((item) => readMock(item, context));
}

export function readMock(field: Field, context: MockContext): MockDefinition {
  if (!isMapping(field.value)) field.expected('a mapping');
  field.allowOnly(['request', ...ANSWERS, 'context', 'state']);
  const request = readRequestPattern(field.get('request'));
  field.get('context').allowOnly(['times']);
  const times = field.get('context').get('times').count();

  const [answer, second] = ANSWERS.filter((key) => field.get(key).isSet);
  if (answer === undefined) return field.fail('a mock needs a response, a dynamic_response or a proxy');
  if (second !== undefined) field.get(second).fail(`a mock takes a ${answer} or a ${second}, not both`);
  const [responder, shown] = readResponder(answer, field.get(answer), context);
  const data = { request: request.data, [answer]: shown, context: times > 0 ? { times } : ({} as Mapping) };
  return { request, times, responder, data };
}

function readResponder(key: string, field: Field, context: MockContext): [Responder, Value] {
  if (key === 'response') {
    const reply = readReply(field);
    return [{ type: 'static', reply }, replyData(field, reply)];
  }
  if (key === 'dynamic_response')
    return [{ type: 'dynamic', respond: readDynamicResponse(field, context) }, field.value];
  const proxy = readProxy(field, context.env);
  return [{ type: 'proxy', respond: (request, signal) => forward(request, proxy, signal) }, proxyData(field, proxy)];
}
