import { InputError, type Path } from '../../src/contract/executor.ts';
import { type Account, CommandFailure } from './account.ts';
import type { CommandInput } from './input.ts';
import { type Mail, SEEN } from './search.ts';

const FLAG = /^\\?(?:(?![(){%*"\\\]])[!-~])+$/;
/** The server sets \Recent, and reading the mail sets \Seen. */
const AUTOMATIC_FLAGS = ['\\Recent', SEEN];

export interface FlagChange {
  readonly add: readonly string[];
  readonly remove: readonly string[];
  /** Whether all flags but those in `add` go. */
  readonly replaces?: boolean;
}

/** Refuses a flag that cannot be sent, which imapflow would leave out in silence. */
export function parseFlags({ args }: CommandInput, key: 'flags' | 'add' | 'remove' | 'set', place: Path): string[] {
  const flags = args?.[key] ?? [];
  const index = flags.findIndex((flag) => !FLAG.test(flag));
  if (index >= 0) {
    throw new InputError('a flag is one ASCII word, without any of ( ) { % * " ]', [...place, 'args', key, index]);
  }
  return flags;
}

export function parseFlagChange(written: CommandInput, place: Path): FlagChange {
  const set = parseFlags(written, 'set', place);
  if (set.length > 0) return { add: set, remove: [], replaces: true };
  const [add, remove] = [parseFlags(written, 'add', place), parseFlags(written, 'remove', place)];
  if (add.length + remove.length === 0) throw new InputError('flag needs "args" with "add", "remove" or "set"', place);
  return { add, remove };
}

export async function changeFlags(
  account: Account,
  { uid }: Mail,
  { add, remove, replaces }: FlagChange,
): Promise<void> {
  const store = (method: 'messageFlagsSet' | 'messageFlagsAdd' | 'messageFlagsRemove', flags: readonly string[]) =>
    account.expectOk('change the flags', account.client[method](String(uid), [...flags], { uid: true }));
  if (add.length > 0) await store(replaces ? 'messageFlagsSet' : 'messageFlagsAdd', add);
  if (remove.length > 0) await store('messageFlagsRemove', remove);
}

/** Checks that a change took effect, since a server may accept a flag and not keep it. */
export function checkFlags({ flags }: Mail, { add, remove, replaces }: FlagChange): void {
  const missing = without(add, [...flags, ...remove, ...AUTOMATIC_FLAGS]);
  if (missing.length > 0) throw new CommandFailure(`the mail did not get the flags ${missing.join(' ')}`);
  const allowed = replaces ? add : without(flags, remove);
  const left = without(flags, [...allowed, ...AUTOMATIC_FLAGS]);
  if (left.length > 0) throw new CommandFailure(`the mail still has the flags ${left.join(' ')}`);
}

/** Letter case does not tell flags apart. */
function without(flags: readonly string[], others: readonly string[]): string[] {
  return flags.filter((flag) => !others.some((other) => other.toLowerCase() === flag.toLowerCase()));
}
