// The parts of a result that few steps look at. Each is worked out when a path first goes into it.

import type { PeerCertificate } from 'node:tls';
import { remembering } from '../../../src/support/remember.ts';
import { type Mapping, mappingOf, type Value } from '../../../src/values/value.ts';
import { toughCookie } from '../request/cookies.ts';
import type { FinalHop } from './redirect.ts';

const COMPUTE = Symbol('what gives the unlisted fields');

type WithUnlisted = Mapping & { readonly [COMPUTE]: Readonly<Record<string, () => Value>> };

/** All results share these getters. With getters of its own, V8 would make each result a slow dictionary. */
const getterOf = remembering((key) => ({
  get(this: WithUnlisted) {
    return this[COMPUTE][key]?.();
  },
}));

/** Adds the fields that paths find, but that dumps and reports leave out. Each function should keep its value. */
export function addUnlisted(mapping: Mapping, fields: Readonly<Record<string, () => Value>>): void {
  Object.defineProperty(mapping, COMPUTE, { value: fields });
  for (const key in fields) Object.defineProperty(mapping, key, getterOf(key));
}

/** The cookies that a step's responses set, by name. A login often sets them on a redirect. */
export function describeCookies({ redirects, response }: FinalHop): Mapping {
  const lines = [...redirects.map((hop) => hop.response), response].flatMap(
    ({ headers }) => headers.get('Set-Cookie') ?? [],
  );
  const cookies = lines.flatMap((line) => toughCookie().Cookie.parse(line) ?? []);
  return mappingOf(
    cookies.map(({ key, value, path, domain, expires, maxAge, secure, httpOnly, sameSite }) => [
      key,
      {
        value,
        ...(path && { path }),
        ...(domain && { domain }),
        ...(expires instanceof Date && { expires: formatTime(expires) }),
        ...(typeof maxAge === 'number' && { maxage: maxAge }),
        secure,
        httponly: httpOnly,
        ...(sameSite && { samesite: sameSite.replace(/^./, (first) => first.toUpperCase()) }),
      },
    ]),
  );
}

export function describeCertificate(certificate: PeerCertificate): Mapping {
  const { subject, issuer, valid_from: from, valid_to: to, subjectaltname: names } = certificate;
  return {
    subject: formatName(subject),
    issuer: formatName(issuer),
    notbefore: formatTime(new Date(from)),
    notafter: formatTime(new Date(to)),
    // Node escapes a comma inside a name, so this cannot split one.
    altnames: names?.split(', ').map((name) => name.replace(/^[^:]*:/, '')) ?? [],
  };
}

function formatName(parts: object | undefined): string {
  return Object.entries(parts ?? {})
    .flatMap(([key, values]) => [values].flat().map((value) => `${key}=${value}`))
    .join(', ');
}

function formatTime(time: Date): string {
  return time.toISOString().replace('.000Z', 'Z');
}
