import { type CredentialKind, credentialKindOf, NAME_ENDINGS } from '../../net/credential-names.ts';
import { remembering } from '../../support/remember.ts';
import type { Mapping } from '../../values/value.ts';
import { partsToHide } from './credential-parts.ts';
import { type Mention, PATH_TAIL, valuesOf } from './named-values.ts';
import { groupRanges, type Range, shiftRanges } from './ranges.ts';

const NAME_END = new RegExp(`${NAME_ENDINGS}\\d*(?![\\w-])`, 'gi');
const END_OF_PATH = new RegExp(`${PATH_TAIL}$`);
const NAME_CHARACTER = /[\w-]/;
const MAX_NAME_LENGTH = 80;
const MAX_LOOK_BACK = 80;

/** Credentials that their surroundings give away. */
const UNNAMED = [
  /:\/\/[^\s:/@"']*:([^\s/"']{1,500})@/dg,
  /\bcurl\b.{0,500}? (?:-[uU]|--(?:proxy-)?user)[ =]?["']?[^\s:"']*:([^\s"']+)/dg,
  /\bBearer (?=[\w.~+/-]*\d)([\w.~+/-]{12,}=*)/dg,
  // A signed JWT, which may travel under any name, such as that of a WebSocket's protocol.
  /\b(eyJ[\w-]{8,}\.eyJ[\w-]{8,}\.[\w-]{8,})/dg,
  // An entry of an http step's `result.cookies`, as JSON and in an assertion.
  /"value": ?"((?:[^"\\]|\\.){1,4096})",(?=[^{}]{0,500}"httponly")/dg,
  /\bcookies\.\S{1,80}\.value +(?:Should|Must)\w*(?:Equal|With|Substring) +["']?([^\s"',\]}]+)/dg,
];
const COOKIE_VALUE_PATH = /\bcookies[.[].+\.value$/i;
/** Most texts have none of this, and cost one search. */
const ANY_SIGN = new RegExp(`${NAME_ENDINGS}|@|Bearer |\\.eyJ|curl |httponly`, 'i');

/** Where a text holds credentials, going by the names beside them. A step's record has the same text many times. */
export function findCredentials(text: string): readonly Range[] {
  return ANY_SIGN.test(text) ? searchOnce(text) : [];
}

const searchOnce = remembering(search);

function search(text: string): Range[] {
  const partsIn = (ranges: readonly Range[], kind: CredentialKind) =>
    ranges.flatMap((range) => shiftRanges(partsToHide(text.slice(...range), kind), range[0]));

  const found = UNNAMED.flatMap((pattern) => partsIn(groupRanges(text, pattern), 'plain'));
  let readTo = 0;
  for (const { index, 0: ending } of text.matchAll(NAME_END)) {
    if (index < readTo) continue;
    const mention = mentionAt(text, index + ending.length);
    const kind = credentialKindOf(mention.name);
    if (!kind) continue;
    const values = valuesOf(mention);
    for (const part of partsIn(values, kind)) found.push(part);
    readTo = values.at(-1)?.[1] ?? readTo;
  }
  return found;
}

function mentionAt(text: string, end: number): Mention {
  let start = end;
  while (end - start < MAX_NAME_LENGTH && NAME_CHARACTER.test(text.charAt(start - 1))) start--;
  // The letter of an escaped line break is no part of the name.
  if (text[start - 1] === '\\' && text[start] === 'n') start++;
  const lead = text.slice(Math.max(0, start - MAX_LOOK_BACK), start);
  return { text, name: text.slice(start, end), before: lead.slice(lead.lastIndexOf('\n') + 1), end };
}

/** What the path of an assertion leads to, given its text. */
export function kindOfSubject(assertion: string): CredentialKind | undefined {
  const path = /^(\S+|[/$].*?) +(?:Should|Must)[A-Z]/.exec(assertion)?.[1];
  if (path === undefined) return undefined;
  return COOKIE_VALUE_PATH.test(path) ? 'plain' : credentialKindOf(path.replace(END_OF_PATH, ''));
}

/** What the value under a key carries. `outer` is what the mapping itself stands under, as in `token: {value: …}`. */
export function kindOfMember(mapping: Mapping, key: string, outer?: CredentialKind): CredentialKind | undefined {
  if (key === 'value') return typeof mapping.name === 'string' ? (credentialKindOf(mapping.name) ?? outer) : outer;
  return key.includes(' ') ? kindOfSubject(key) : credentialKindOf(key);
}
