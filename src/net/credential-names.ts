import { remembering } from '../support/remember.ts';

// The one table of the names that carry a credential: headers, fields, query parameters and variables.
// A name goes by its last word, so `access_token` is one and `token_type` is not.

/** In an `authorization` the scheme may show, and in a `cookie` the names and attributes. Of a `plain` one nothing may. */
export type CredentialKind = 'authorization' | 'cookie' | 'plain';

interface Ending {
  readonly kind?: CredentialKind;
  /** What the words before the last must end in. */
  readonly after?: RegExp;
  readonly notAfter?: RegExp;
}

const ACCOUNTS = /(?:db|database|sql|redis|smtp|mail|proxy|user|admin|root)$/;

const ENDINGS: Record<string, Ending> = {
  authorization: { kind: 'authorization' },
  cookie: { kind: 'cookie' },
  password: {},
  passwd: {},
  passphrase: {},
  // Alone, `pwd` is as often a folder, and `pass` a verdict.
  pwd: { after: ACCOUNTS },
  pass: { after: ACCOUNTS },
  secret: {},
  jwt: {},
  token: { notAfter: /(?:page|paging|pagination|next|prev|previous|continuation|cursor|sync|resume|idempotency)$/ },
  key: { after: /(?:api|auth|secret|access|private|signing|subscription|functions|consumer|master)$/ },
  confirmation: { after: /password$/ },
  assertion: { after: /client$/ },
  verifier: { after: /code$/ },
  signature: { after: /^x(?:amz|goog)$/ },
};

/** The source of a pattern that finds the end of every such name, and of some others. */
export const NAME_ENDINGS = `(?:${Object.keys(ENDINGS).join('|')})`;

/** The number is that of a repeated field, or of a list item as Venom spells it. */
const LAST_WORD = new RegExp(`(${NAME_ENDINGS})\\d*\\]?$`, 'i');

/** What a name carries, in any letter case and with any signs between its words. `undefined` for an ordinary one. */
export function credentialKindOf(name: string): CredentialKind | undefined {
  return rememberedKindOf(name) ?? undefined;
}

const rememberedKindOf = remembering((name) => readKind(name) ?? null);

function readKind(name: string): CredentialKind | undefined {
  const match = LAST_WORD.exec(name);
  if (!match) return undefined;
  const { kind = 'plain', after, notAfter } = ENDINGS[match[1]?.toLowerCase() ?? ''] ?? {};
  const lead = name.slice(name.lastIndexOf('.') + 1, match.index).toLowerCase();
  const words = lead.replace(/[^a-z]/g, '');
  return after?.test(words) === false || notAfter?.test(words) ? undefined : kind;
}
