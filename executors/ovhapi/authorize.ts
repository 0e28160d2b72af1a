import { createHash } from 'node:crypto';
import { InputError, type StepContext, StepError } from '../../src/contract/executor.ts';
import { isMapping } from '../../src/values/value.ts';
import type { Account } from './account.ts';
import { urlAt } from './endpoints.ts';
import { errorMessageIn, type Send } from './send.ts';

/** A token is not used in its last seconds, since it might expire on the way. */
const TOKEN_MARGIN_MS = 10_000;

/** The parts of a request that a signature covers, exactly as they go on the wire. */
interface RequestToSign {
  readonly method: string;
  readonly url: string;
  readonly body: string;
}

interface Token {
  readonly text: string;
  readonly expiresAt: number;
}

export async function authorize(
  request: RequestToSign,
  account: Account,
  send: Send,
  context: StepContext,
): Promise<Record<string, string>> {
  if (account.clientID) return { Authorization: `Bearer ${await obtainToken(account, send, context)}` };
  if (!account.applicationKey) return { Authorization: `Bearer ${account.accessToken}` };

  const { applicationSecret, consumerKey } = account;
  const timestamp = String(Math.floor((Date.now() + (await fetchClockOffset(account, send, context))) / 1000));
  const signed = [applicationSecret, consumerKey, request.method, request.url, request.body, timestamp].join('+');
  return {
    'X-Ovh-Consumer': consumerKey,
    'X-Ovh-Timestamp': timestamp,
    'X-Ovh-Signature': `$1$${createHash('sha1').update(signed).digest('hex')}`,
  };
}

/** A cache for the run. It holds finished answers and no promises, so that one step's timeout cannot fail another. */
function openCache<Item>(name: string, { resource }: StepContext): Promise<Map<string, Item>> {
  return resource(`ovhapi:${name}`, { scope: 'run', open: () => new Map<string, Item>(), close() {} });
}

/** How far the API's clock is ahead, in milliseconds. The API refuses a signature whose time is not its own. */
async function fetchClockOffset({ endpoint }: Account, send: Send, context: StepContext): Promise<number> {
  const offsets = await openCache<number>('clocks', context);
  const known = offsets.get(endpoint.url);
  if (known !== undefined) return known;

  const url = urlAt(endpoint, '/auth/time');
  const { json, status, isSuccess } = await send({ url });
  if (!isSuccess || typeof json !== 'number') {
    throw new StepError(`${url} answered with status ${status}, and not with the time`, { place: 'endpoint' });
  }
  const offset = json * 1000 - Date.now();
  offsets.set(endpoint.url, offset);
  return offset;
}

async function obtainToken(account: Account, send: Send, context: StepContext): Promise<string> {
  const tokens = await openCache<Token>('tokens', context);
  const key = JSON.stringify([account.endpoint.tokenURL, account.clientID, account.clientSecret]);
  const known = tokens.get(key);
  const token = known && known.expiresAt > Date.now() + TOKEN_MARGIN_MS ? known : await fetchToken(account, send);
  context.hide(token.text);
  tokens.set(key, token);
  return token.text;
}

async function fetchToken({ endpoint, clientID, clientSecret }: Account, send: Send): Promise<Token> {
  const { tokenURL: url } = endpoint;
  if (!url) throw new InputError(`OAuth2 with ${endpoint.url} needs "tokenURL"`, 'endpoint');
  const form = { grant_type: 'client_credentials', scope: 'all', client_id: clientID, client_secret: clientSecret };
  const answer = await send({ method: 'POST', url, form });
  const { access_token: text, expires_in: seconds } = isMapping(answer.json) ? answer.json : {};
  if (!answer.isSuccess || typeof text !== 'string') {
    const message = `${url} gave no token, with status ${answer.status}: ${errorMessageIn(answer)}`;
    throw new StepError(message, { place: 'clientID' });
  }
  return { text, expiresAt: Date.now() + Number(seconds ?? 0) * 1000 };
}
