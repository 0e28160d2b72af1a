import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { APP_IN_PROCESS } from '../../../src/contract/host.ts';
import { canonicalName } from '../../../src/net/header-name.ts';
import { entriesOf } from '../../../src/values/value.ts';
import type { HttpInput } from '../input.ts';
import { authorizationIn, basicAuthorization, firstHeader, type Headers, type Request } from '../message.ts';
import type { Body } from './body.ts';
import { checkHeader, TOKEN } from './header.ts';
import { buildTarget, isForApp } from './target.ts';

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
      [values].flat().map((value) => checkHeader(name, value, 'headers')),
    );
  }
  if (body?.boundary) headers.set('Content-Type', [multipartType(firstHeader(headers, 'Content-Type'), body.boundary)]);
  dropUnusableCoding(headers, body, context);
  return { method, target, headers, body: body?.bytes };
}

/** A written type may pick the kind of multipart. Any other is most likely from `defaults`, and would not fit. */
function multipartType(written = '', boundary: string): string {
  const type = /^multipart\//i.test(written) ? written : 'multipart/form-data';
  return `${type.replace(/;\s*boundary=(?:"[^"]*"|[^;]*)|;\s*$/gi, '')}; boundary=${boundary}`;
}

function dropUnusableCoding(headers: Headers, body: Body | undefined, context: StepContext): void {
  const coding = headers.get('Transfer-Encoding')?.join(', ').toLowerCase();
  if (coding === undefined || (coding === 'chunked' && body?.bytes.length)) return;
  headers.delete('Transfer-Encoding');
  const reason = coding === 'chunked' ? 'the request has no body' : 'only "chunked" can be';
  context.note(`Transfer-Encoding is not sent, since ${reason}`, 'headers');
}
