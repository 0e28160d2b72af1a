import { createHash } from 'node:crypto';
import aws4 from 'aws4';
import type { StepContext } from '../../../src/contract/executor.ts';
import { firstHeader, type Request } from '../message.ts';
import { type Authorizer, expectKeys, withHeaders } from './authorizer.ts';
import type { AwsInput } from './input.ts';

/** What may change or vanish on the way. aws4 itself leaves out `User-Agent`, `Expect` and a few more. */
const UNSIGNED = new Set(['Accept-Encoding', 'Content-Length', 'Keep-Alive', 'Transfer-Encoding', 'Upgrade']);

export function awsAuthorizer(input: AwsInput, context: StepContext): Authorizer {
  expectKeys(input, 'aws', ['region', 'service', 'access_key_id', 'secret_access_key']);
  const { region, service } = input;
  const credentials = { accessKeyId: input.access_key_id, secretAccessKey: input.secret_access_key };
  return (unsigned, send) => {
    const request = withAwsHeaders(unsigned, input);
    const { method, target, body } = request;
    const fields = [...request.headers].filter(([name]) => !UNSIGNED.has(name));
    const headers = {
      Host: target.origin.host,
      ...Object.fromEntries(fields.map(([name, all]) => [name, all.join(',')])),
    };
    // Left to itself, aws4 would add a Content-Type that the step did not ask for.
    const described = { method, path: target.path, headers, body, region, service, doNotModifyHeaders: true };
    const signer = new aws4.RequestSigner(described, credentials);
    signer.datetime = firstHeader(request.headers, 'X-Amz-Date') ?? '';
    const authorization = signer.authHeader();
    // Whoever has the signature can send the request again.
    context.hide(authorization.slice(authorization.lastIndexOf('=') + 1));
    return send(withHeaders(request, { Authorization: authorization }));
  };
}

/** A written date or hash stays, so that a step can try an old signature or an unsigned payload. */
function withAwsHeaders(request: Request, { service, session_token: token }: AwsInput): Request {
  const hashBody = () =>
    createHash('sha256')
      .update(request.body ?? '')
      .digest('hex');
  const added = Object.entries({
    'X-Amz-Date': new Date().toISOString().replace(/[-:]|\.\d+/g, ''),
    ...(token && { 'X-Amz-Security-Token': token }),
    ...(service === 's3' && { 'X-Amz-Content-Sha256': hashBody() }),
  });
  return withHeaders(request, Object.fromEntries(added.filter(([name]) => !request.headers.has(name))));
}
