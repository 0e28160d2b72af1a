import type { CredentialKind } from '../../net/credential-names.ts';
import { groupRanges, type Range } from './ranges.ts';

const SCHEME = /^(?:[A-Za-z][\w-]{0,19} +|(?:Bearer|Basic|Digest|Negotiate|Token)$)/i;
const COOKIE_VALUE =
  /(?:^|[;,])\s*(?!\s|(?:path|domain|expires|max-age|samesite|priority)=)[^\s=;,]+=((?:[^;,]|,(?! ))+)/dgi;
const BARE_COOKIE = /^[^\s=]{16,}$/;
/** Templates and shell variables name a credential, and are none. Nor is a flag, or what is hidden already. */
const PLACEHOLDER = /^(?:(?:\{\{[^{}\n]*\}\}[\s:]*)+|\$[A-Z_][A-Z_\d]*|\$[{(].*|true|false|null|\*+|__hidden__|)$/;

/** The parts of a credential's value that must not show. The rest helps to debug. */
export function partsToHide(value: string, kind: CredentialKind): Range[] {
  return partsOf(value, kind).filter((range) => !PLACEHOLDER.test(value.slice(...range)));
}

function partsOf(value: string, kind: CredentialKind): Range[] {
  if (kind === 'cookie' && !BARE_COOKIE.test(value)) return groupRanges(value, COOKIE_VALUE);
  const start = kind === 'authorization' ? (SCHEME.exec(value)?.[0].length ?? 0) : 0;
  return [[start, value.length]];
}
