import { unescape as percentDecode } from 'node:querystring';
import type { SecretKind } from '../contract/schema.ts';

/** A shorter password, or a bare word such as `postgres`, would be found in many texts that are no secret. */
const COMMON_WORD = /^(?:.{0,5}|postgres|password|mariadb|oracle)$/s;

const PATTERNS = [
  // scheme://user:password@host, but not a port at the end of a quoted address
  /:\/\/(?<context>(?<user>[^\s:/@]*):(?!\d+(?:\/[^\s"'@]*)?["'][,}])(?<password>\S+))@/g,
  // The same with spaces, where the address is the whole text
  /^[\w+]+:\/\/(?<context>(?<user>[^\s:/@]*):(?=[^\s/]* )(?<password>[^\n/]+))@\S+$/g,
  // redis://password@host
  /rediss?:\/\/(?<password>[^\s:/@]+)@/g,
  // user:password@tcp(host)/db, as Go's MySQL driver has it
  /(?:^|[\s"'=])(?<context>(?<user>[^\s:/@"'=]+):(?!\/\/|\s)(?<password>.+))@(?:\w*\(|\w*\/)/g,
  // user:password@host/db and user/password@host:1521/db, which no step accepts, so the line is about to be shown
  /^(?<context>(?<user>[^\s:/@]+):(?!\/\/)(?<password>\S+))@[\w.-]+(?::\d+)?\/[^\s@]*$/g,
  /^(?<context>(?<user>[^\s:/@]+)\/(?<password>\S+))@[\w.-]+:\d+\/[^\s@]*$/g,
  // Driver=…;PWD=…, as ODBC has it
  /(?:^(?=.*;)|;)\s*(?<context>(?:pwd|password)\s*=\s*(?:\{(?!\{))?(?<password>(?<=\{)(?:[^}]|\}\})+|[^;]+))/gi,
  // host=… password=…, as PostgreSQL has it, and the same in a query string
  /(?<![?&])\b(?<context>(?:ssl)?password\s*=\s*(?<password>'(?:[^'\\]|\\.)*(?:'|$)|(?:[^\s\\]|\\.)+))/gi,
  /[?&](?<context>(?:(?:ssl)?password|_auth_pass)=(?<password>[^\s&#]+))/gi,
  // A private key in PEM
  /-----BEGIN [A-Z ]*PRIVATE KEY-----\s*(?<password>[\s\S]+?)\s*-----END /g,
];

/** What to hide so that a password does not show. One that is a common word is hidden only inside its address. */
export function passwordsIn(text: string, kind: SecretKind): string[] {
  // A template that is left over names a password, and is none.
  const isReal = (password: string) => !/^'?\{\{.*\}\}/.test(password);
  if (kind === 'password') return isReal(text) ? [text] : [];

  return PATTERNS.flatMap((pattern) => [...text.matchAll(pattern)]).flatMap(({ groups = {} }) => {
    const { user, password = '', context = `${password}@` } = groups;
    if (!isReal(password)) return [];
    const unquoted = password.replace(/^'(.*)'$|(?<!^'.*)["']$/s, '$1');
    if (COMMON_WORD.test(unquoted) || unquoted === user) return [context];
    return [unquoted, unquoted.replace(/\\(.)/g, '$1'), percentDecode(unquoted)];
  });
}
