import { unescape as percentDecode } from 'node:querystring';
import type { SecretKind } from '../contract/schema.ts';
import { toText } from '../values/text.ts';
import { entriesOf, isMapping, type Value } from '../values/value.ts';

/** A shorter password, or a bare word such as `postgres`, would be found in many texts that are no secret. */
const COMMON_WORD = /^(?:.{0,5}|postgres|password|mariadb|oracle)$/s;

/** These are tried on any text, such as a variable or a line of a suite, so each needs some sign of an address. */
const ADDRESS_PATTERNS = [
  // scheme://user:password@host, but not a port at the end of a quoted address
  /:\/\/(?<context>(?<user>[^\s:/@]*):(?!\d+(?:\/[^\s"'@]*)?["'][,}])(?<password>\S+))@/g,
  // The same with spaces, where the address is the whole text
  /^[\w+]+:\/\/(?<context>(?<user>[^\s:/@]*):(?=[^\s/]* )(?<password>[^\n/]+))@\S+$/g,
  // redis://password@host
  /rediss?:\/\/(?<password>[^\s:/@]+)@/g,
  // user:password@tcp(host)/db, as Go's MySQL driver has it
  /(?:^|[\s"'=])(?<context>(?<user>[^\s:/@"'=]+):(?!\/\/|\s)(?<password>.+))@(?:\w*\(|\w*\/)/g,
  // The same after a scheme, as golang-migrate has it
  /^\s*\w+:\/\/(?<context>(?<user>[^:]*):(?<password>.+))@(?:tcp[46]?|unix)\(/g,
  // user:password@host/db and user/password@host:1521/db, which no step accepts, so the line is about to be shown
  /^(?<context>(?<user>[^\s:/@]+):(?!\/\/)(?<password>\S+))@[\w.-]+(?::\d+)?\/[^\s@]*$/g,
  /^(?<context>(?<user>[^\s:/@]+)\/(?<password>\S+))@[\w.-]+:\d+\/[^\s@]*$/g,
  // Driver=…;PWD=…, as ODBC has it
  /(?:^(?=.*;)|;)\s*(?<context>(?:pwd|password)\s*=\s*(?:\{(?!\{))?(?<password>(?<=\{)(?:[^}]|\}\})+|[^;]+))/gi,
  // host=… password=…, as PostgreSQL has it, and the same in a query string
  /(?<![?&])\b(?<context>(?:ssl)?password\s*=\s*(?<password>'(?:[^'\\]|\\.)*(?:'|$)|(?:[^\s\\]|\\.)+))/gi,
  /[?&](?<context>(?:(?:ssl)?password|_auth_pass)=(?<password>[^\s&#]+))/gi,
  // JDBC has further passwords, such as that of a key store, and a # does not end them
  /[?&](?<context>\w*password\d?=(?<=^jdbc:\S{1,2000})(?<password>[^&]+))/gi,
  // A private key in PEM
  /-----BEGIN [A-Z ]*PRIVATE KEY-----\s*(?<password>[\s\S]+?)\s*-----END /g,
];

/** These are tried only on a key that is marked `server`, so a password may hold any character. */
const SERVER_PATTERNS = [
  // [scheme://]user:password@host
  /^(?:[\w+]+:\/\/|(?![\w+]+:\/\/))(?<context>(?<user>[^:/]*):(?<password>.+))@/g,
  // redis://password@host
  /^rediss?:\/\/(?<context>(?<password>[^:/]+):?@)/g,
  // An option such as MongoDB's tlsCertificateKeyFilePassword
  /[?&](?<context>\w+Password=(?<password>[^&]+))/gi,
];

/** These are tried only on a key that is marked `dsn`, and end a password exactly where its driver does. */
const DSN_PATTERNS = [
  // scheme://user:password@host
  /^\s*(?:jdbc:)?[\w+]+:\/\/(?<context>[^:/?#]*:(?<password>[^/?#]+))@/g,
  // scheme://host?password=…
  /[?&](?<context>\w*password\d?=(?<password>[^&]+))/gi,
  // jdbc:oracle:thin:user/password@host, which is refused, so the line is about to be shown
  /^\s*jdbc:oracle:\w+:(?<context>[^/@]+\/(?<password>.+))@/gs,
  // user:password@tcp(host)/db, but not a URL without a host
  /^(?!\s*(?:jdbc:)?(?:postgres|postgresql|pgx\d?|mysql2?|mariadb|oracle)(?:\+\w+)?:\/\/)(?<context>[^:]*:(?<password>.+))@(?:tcp[46]?|unix|)(?:\([^)]*\))?\/[^/?]*(?:\?.*)?$/gs,
];

/** What to hide so that the secret in a value does not show. A common word is hidden only inside its address. */
export function passwordsIn(value: Value | undefined, kind: SecretKind): string[] {
  if (Array.isArray(value)) return value.flatMap((item) => passwordsIn(item, kind));
  if (kind === 'headers') return authorizationsIn(value);
  const text = toText(value);
  switch (kind) {
    case 'password':
      return startsWithTemplate(text) ? [] : [text];
    case 'address':
      return guessPasswords(text);
    case 'server':
      return [...guessPasswords(text), ...exactPasswords(text, SERVER_PATTERNS)];
    case 'dsn':
      return [...guessPasswords(text), ...exactPasswords(text, DSN_PATTERNS)];
    case 'privateKey':
      // Piece by piece, since a code frame shows single lines.
      return text.includes('-----BEGIN') ? (text.match(/[\w+/=]{16,}/g) ?? []) : [];
  }
}

/** Hides a password that an executor found by itself, unless it is a common word. The rule is that of an address. */
export function hideUnlessCommon(password: string, hide: (secret: string) => void): void {
  if (password === '') return;
  passwordsIn(`password='${password.replace(/['\\]/g, '\\$&')}'`, 'address').forEach(hide);
}

/** The value of each Authorization header, without a first word such as `Bearer`. */
function authorizationsIn(headers: Value | undefined): string[] {
  if (!isMapping(headers)) return [];
  return entriesOf(headers)
    .filter(([name]) => /^authorization$/i.test(name))
    .flatMap(([, value]) => passwordsIn(toText(value).replace(/^\w+ +/, ''), 'password'));
}

/** The address may stand in a longer text, and in quotes. */
function guessPasswords(text: string): string[] {
  return matchesIn(text, ADDRESS_PATTERNS).flatMap(({ user, password = '', context = `${password}@` }) => {
    const unquoted = password.replace(/^'(.*)'$|(?<!^'.*)["']$/s, '$1');
    if (COMMON_WORD.test(unquoted) || unquoted === user) return [context];
    return [unquoted, unquoted.replace(/\\(.)/g, '$1'), percentDecode(unquoted)];
  });
}

function exactPasswords(text: string, patterns: readonly RegExp[]): string[] {
  return matchesIn(text, patterns).flatMap(({ user, password = '', context = '' }) => {
    if (COMMON_WORD.test(password) || password === user) return [context];
    // In a query string, a + stands for a space.
    return [password, percentDecode(password), percentDecode(password.replaceAll('+', ' '))];
  });
}

/** The named groups of each match that holds a password. */
function matchesIn(text: string, patterns: readonly RegExp[]): Partial<Record<string, string>>[] {
  return patterns
    .flatMap((pattern) => [...text.matchAll(pattern)].map(({ groups = {} }) => groups))
    .filter(({ password = '' }) => !startsWithTemplate(password));
}

/** A template that is left over names a password, and is none. */
function startsWithTemplate(password: string): boolean {
  return /^'?\{\{.*\}\}/.test(password);
}
