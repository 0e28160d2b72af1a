import type { StepContext } from '../../src/contract/executor.ts';
import type { Schema } from '../../src/contract/schema.ts';
import { parseBoolean, toText } from '../../src/values/text.ts';
import { entriesOf, isMapping, type Value } from '../../src/values/value.ts';
import { flag, text, texts } from '../shared/keys.ts';

export interface OvhInput {
  endpoint?: string;
  applicationKey?: string;
  applicationSecret?: string;
  consumerKey?: string;
  clientID?: string;
  clientSecret?: string;
  tokenURL?: string;
  noAuth?: boolean;
  headers?: Record<string, string>;
  resolve?: string[];
  proxy?: string;
  tlsRootCA?: string;
  method?: string;
  path?: string;
  body?: string;
  bodyFile?: string;
  json?: Value;
}

export const SECRET_KEYS = ['applicationKey', 'applicationSecret', 'consumerKey', 'clientSecret'] as const;
const SHARED_TEXTS = [...SECRET_KEYS, 'endpoint', 'clientID', 'tokenURL', 'proxy', 'tlsRootCA'] as const;

const secret = (description: string): Schema => ({ ...text(description), secret: 'password' });

const properties: Record<keyof OvhInput, Schema> = {
  endpoint: text('The name of an API, such as ovh-eu, or its URL.'),
  applicationKey: secret('The key of the application.'),
  applicationSecret: secret('The secret with which requests are signed.'),
  consumerKey: secret("The key that stands for the account's consent."),
  clientID: text('The OAuth2 client, in place of the three keys.'),
  clientSecret: secret("The OAuth2 client's secret."),
  tokenURL: text('Where OAuth2 tokens come from, for an endpoint that is a URL.'),
  noAuth: flag('Send neither a signature nor a token.'),
  headers: { type: 'object', additionalProperties: { type: 'string' }, description: 'Request headers.' },
  resolve: texts('Entries `host:port:address` that say where to connect.'),
  proxy: { ...text('A proxy, in place of the one in the environment.'), secret: 'address' },
  tlsRootCA: { ...text('More certificate authorities to trust: PEM text or a file.'), isPath: true },
  method: text('The method; GET by default.'),
  path: text('The path and query, such as /me.'),
  body: text('The request body, as JSON text.'),
  bodyFile: { ...text('A JSON file to send as the body.'), isPath: true },
  json: { isData: true, description: 'A value to send as the body.' },
};

export const inputSchema: Schema = { type: 'object', required: ['path'], properties };

/** Fills in what the step leaves out from the variables `ovh.…`. */
export function withVariables(input: OvhInput, { variable }: StepContext): OvhInput {
  const filled = { ...input };
  for (const key of SHARED_TEXTS) filled[key] ||= toText(variable(`ovh.${key}`));
  filled.noAuth ??= parseBoolean(toText(variable('ovh.noAuth')));
  if (!filled.resolve?.length) filled.resolve = [variable('ovh.resolve') ?? []].flat().map(toText);

  const headers = variable('ovh.headers');
  const shared = isMapping(headers) ? entriesOf(headers).map(([name, value]) => [name, toText(value)]) : [];
  return { ...filled, headers: { ...Object.fromEntries(shared), ...input.headers } };
}
