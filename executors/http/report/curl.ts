import { quoteOnOneLine } from '../../../src/values/text.ts';
import type { HttpInput } from '../input.ts';
import { firstHeader, type Request, urlOf } from '../message.ts';
import type { Body } from '../request/body.ts';
import type { Part } from '../request/multipart.ts';

/** A shell command that sends the same request. */
export function curlCommand(request: Request, body: Body | undefined, input: HttpInput): string {
  const url = urlOf(request.target);
  const words = [
    'curl',
    ...methodOptions(request.method, body),
    url,
    ...(/[[\]{}]/.test(url) ? ['--globoff'] : []),
    ...(/\/\.\.?(?:[/?]|$)/.test(url) ? ['--path-as-is'] : []),
    ...headerOptions(request, body, input),
    ...digestOptions(input),
    ...bodyOptions(body),
    ...connectionOptions(input),
  ];
  return words.map(quoteOnOneLine).join(' ');
}

function methodOptions(method: string, body: Body | undefined): string[] {
  if (method === 'HEAD') return ['--head'];
  return method === 'GET' && !body ? [] : ['-X', method];
}

function headerOptions({ headers }: Request, body: Body | undefined, { auth }: HttpInput): string[] {
  const own = new Map(headers);
  // curl answers a challenge and makes a multipart boundary itself. It gives any other body a type unless told not to.
  if (auth?.digest) own.delete('Authorization');
  // undici adds this itself, and curl does not.
  if (own.has('Upgrade') && !own.has('Connection')) own.set('Connection', ['Upgrade']);
  if (body?.parts) {
    const type = firstHeader(headers, 'Content-Type')?.replace(`; boundary=${body.boundary}`, '') ?? '';
    own.set('Content-Type', type === 'multipart/form-data' ? [] : [type]);
  }
  const lines = [...own].flatMap(([name, values]) =>
    values.map((value) => (value === '' ? `${name};` : `${name}: ${value}`)),
  );
  if (body && !body.parts && !headers.has('Content-Type')) lines.push('Content-Type:');
  return lines.flatMap((line) => ['-H', line]);
}

function digestOptions({ auth }: HttpInput): string[] {
  return auth?.digest ? ['--digest', '-u', `${auth.digest.user}:${auth.digest.password ?? ''}`] : [];
}

function bodyOptions(body: Body | undefined): string[] {
  if (body?.parts) return body.parts.flatMap(partOptions);
  if (body?.file) return ['--data-binary', `@${body.file}`];
  return body ? ['--data-raw', body.bytes.toString()] : [];
}

function partOptions(part: Part): string[] {
  const { name, filename, contentType } = part;
  if ('text' in part && filename === undefined && !contentType) return ['--form-string', `${name}=${part.text}`];
  const quoted = (text: string) => `"${text.replace(/["\\]/g, '\\$&')}"`;
  const content = 'text' in part ? quoted(part.text) : `@${quoted(part.file)}`;
  const named = filename === undefined ? '' : `;filename=${quoted(filename)}`;
  return ['-F', `${name}=${content}${named}${contentType ? `;type=${contentType}` : ''}`];
}

function connectionOptions(input: HttpInput): string[] {
  // curl takes only files here, and a private key must not be printed.
  const fileOnly = (pem: string | undefined) => (pem?.includes('-----BEGIN') ? undefined : pem);
  const optionValues: [string, string | undefined][] = [
    ['--proxy', input.proxy],
    ['--unix-socket', input.unix_sock],
    ...(input.resolve ?? []).map((entry): [string, string] => ['--resolve', entry]),
    ['--cacert', fileOnly(input.tls_root_ca)],
    ['--cert', fileOnly(input.tls_client_cert)],
    ['--key', fileOnly(input.tls_client_key)],
    ['--cert-type', input.tls_client_pfx && 'P12'],
    ['--cert', input.tls_client_pfx],
    ['--pass', input.tls_client_passphrase],
  ];
  return [
    ...optionValues.flatMap(([option, value]) => (value ? [option, value] : [])),
    ...(input.ignore_verify_ssl ? ['-k'] : []),
    ...(input.http_version === '2' ? ['--http2-prior-knowledge'] : []),
  ];
}
