import { InputError } from '../../src/contract/executor.ts';
import { didYouMean } from '../../src/support/suggest.ts';

export interface Endpoint {
  readonly url: string;
  readonly tokenURL?: string;
}

const ENDPOINTS = new Map<string, Endpoint>([
  ['ovh-eu', { url: 'https://eu.api.ovh.com/1.0', tokenURL: 'https://www.ovh.com/auth/oauth2/token' }],
  ['ovh-ca', { url: 'https://ca.api.ovh.com/1.0', tokenURL: 'https://ca.ovh.com/auth/oauth2/token' }],
  ['ovh-us', { url: 'https://api.us.ovhcloud.com/1.0', tokenURL: 'https://us.ovhcloud.com/auth/oauth2/token' }],
  ['kimsufi-eu', { url: 'https://eu.api.kimsufi.com/1.0' }],
  ['kimsufi-ca', { url: 'https://ca.api.kimsufi.com/1.0' }],
  ['soyoustart-eu', { url: 'https://eu.api.soyoustart.com/1.0' }],
  ['soyoustart-ca', { url: 'https://ca.api.soyoustart.com/1.0' }],
]);

export function endpointOf(written: string): Endpoint {
  const url = written.replace(/\/+$/, '');
  const known = ENDPOINTS.get(written) ?? [...ENDPOINTS.values()].find((endpoint) => endpoint.url === url);
  if (known) return known;
  if (/^https?:\/\//.test(url)) return { url };
  const advice = didYouMean(written, ENDPOINTS.keys()) ?? `give a URL, or one of ${[...ENDPOINTS.keys()].join(', ')}`;
  throw new InputError(`unknown endpoint "${written}"; ${advice}`, 'endpoint');
}

/** The newer versions of the API stand beside `/1.0`, not under it. */
export function urlAt({ url }: Endpoint, path: string): string {
  return (/^\/v[12]\//.test(path) ? url.replace(/\/1\.0$/, '') : url) + path;
}
