import { InputError, type Signer, type StepContext } from '../../../src/contract/executor.ts';
import { credentialKindOf } from '../../../src/net/credential-names.ts';
import { canonicalName } from '../../../src/net/header-name.ts';
import { messageOf } from '../../../src/support/errors.ts';
import { toText } from '../../../src/values/text.ts';
import { entriesOf, isCollection, isMapping, type Value } from '../../../src/values/value.ts';
import { type Request, urlOf } from '../message.ts';
import { encodePairs } from '../request/target.ts';
import { type Authorizer, withHeaders } from './authorizer.ts';

export function signerAuthorizer(sign: Signer, name: string, options: Value, context: StepContext): Authorizer {
  hideCredentialsIn(options, context);
  return async (request, send) => {
    // A signer that fails has sent nothing, so `expect_error` must not accept it.
    const { headers = {}, query = {} } = await sign(describeRequest(request), options, context).catch((error) => {
      throw new InputError(messageOf(error), ['auth', name]);
    });
    hideCredentialsIn({ headers, query }, context);
    const canonical = Object.entries(headers).map(([header, value]) => [canonicalName(header), value]);
    return send(withHeaders(withQuery(request, query), Object.fromEntries(canonical)));
  };
}

function describeRequest({ method, target, headers, body = Buffer.alloc(0) }: Request): Parameters<Signer>[0] {
  const fields = [...headers].map(([name, values]) => [name.toLowerCase(), values.join(', ')]);
  return { method, url: urlOf(target), headers: { host: target.origin.host, ...Object.fromEntries(fields) }, body };
}

function withQuery(request: Request, query: Readonly<Record<string, string>>): Request {
  const pairs = Object.entries(query).flatMap(encodePairs);
  if (pairs.length === 0) return request;
  const { origin, path } = request.target;
  return { ...request, target: { origin, path: `${path}${path.includes('?') ? '&' : '?'}${pairs.join('&')}` } };
}

/** A signer has no schema to mark its secrets, so they are told by their names. */
function hideCredentialsIn(value: Value, context: StepContext): void {
  if (!isMapping(value)) return;
  for (const [name, item] of entriesOf(value)) {
    const kind = name === 'key' ? 'plain' : credentialKindOf(name);
    if (isCollection(item)) hideCredentialsIn(item, context);
    else if (kind === 'authorization') context.hide(toText(item).replace(/^\S+ /, ''));
    else if (kind && item && item !== true) context.hide(toText(item));
  }
}
