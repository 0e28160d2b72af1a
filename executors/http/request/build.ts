import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { APP_IN_PROCESS } from '../../../src/contract/host.ts';
import { canonicalName } from '../../../src/net/header-name.ts';
import { entriesOf } from '../../../src/values/value.ts';
import type { HttpInput } from '../input.ts';
import { authorizationIn, basicAuthorization, type Headers, type Request } from '../message.ts';
import type { Body } from './body.ts';
import { buildTarget, isForApp } from './target.ts';

const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
const ASCII_CONTROL = /[^\t -~\P{ASCII}]/u;

export function buildRequest(input: HttpInput, body: Body | undefined, context: StepContext): Request {
  const method = input.method || 'GET';
  if (!TOKEN.test(method)) throw new InputError(`"${method}" is not an HTTP method`, 'method');
  const target = buildTarget(input, context);
  if (isForApp(input, context)) void context.resource(APP_IN_PROCESS, { scope: 'run', open() {}, close() {} });

  const headers: Headers = new Map();
  const { basic_auth_user: user = '', basic_auth_password: password = '' } = input;
  const authorization = user || password ? basicAuthorization(user, password) : authorizationIn(target.origin);
  if (authorization) headers.set('Authorization', [authorization]);
  if (body?.contentType) headers.set('Content-Type', [body.contentType]);
  for (const [name, values] of entriesOf(input.headers ?? {})) {
    headers.set(
      canonicalName(name),
      [values].flat().map((value) => checkHeader(name, value)),
    );
  }
  return { method, target, headers, body: body?.bytes };
}

/** A line break in a value would let data add headers of its own. */
function checkHeader(name: string, value: string): string {
  if (!TOKEN.test(name)) throw new InputError(`"${name}" is not a valid header name`, 'headers');
  if (ASCII_CONTROL.test(value)) {
    throw new InputError(`the header ${name} holds a line break or another control character`, 'headers');
  }
  return value.trim();
}
