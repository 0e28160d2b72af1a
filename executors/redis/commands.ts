import { InputError, type Place, type StepContext } from '../../src/contract/executor.ts';
import type { Input, Word } from './input.ts';

export interface Command {
  readonly name: string;
  readonly args: readonly (string | Buffer)[];
  readonly place: Place;
}

const PIECE = /'([^']*)'|"((?:[^"\\]|\\[\s\S])*)"|\\([\s\S])/g;
const WORD = new RegExp(`(?:${PIECE.source}|[^ \\t\\r\\n'"\\\\])+`, 'g');

/** These commands change the connection, or who may use it, so the next step must not inherit it. */
const STATEFUL =
  /^(?:acl|asking|auth|client|config|hello|himport|monitor|multi|p?sync|quit|read(?:only|write)|reset|script|select|[ps]?(?:un)?subscribe|watch)$/i;

export function changesConnection({ name }: Pick<Command, 'name'>): boolean {
  return STATEFUL.test(name);
}

/** Refuses commands whose replies a step cannot read: it reads one for each command, in version 2 of the protocol. */
export function refuseUnreadableReplies(commands: readonly Command[]): void {
  for (const [index, { name, args, place }] of commands.entries()) {
    if (/^hello$/i.test(name) && args[0] === '3') throw new InputError('only HELLO 2 is supported', place);
    if (/^[ps]?(?:un)?subscribe$/i.test(name) && args.length > 1 && index < commands.length - 1) {
      const message = `${name} replies for each channel, which the next command would take for its reply; name only one`;
      throw new InputError(message, place);
    }
  }
}

/** All commands are read before any is sent, so that a mistake in the last leaves the data alone. */
export function readCommands(input: Input, context: StepContext): Command[] {
  const { commands = [], path } = input;
  if (path && commands.length > 0) context.warn('commands is ignored, since the step has a path', 'commands');
  const parsed = path
    ? readCommandFile(path, context)
    : commands.flatMap((written, index) => parseCommand(written, ['commands', index]));
  if (parsed.length === 0) context.warn('this step has no command to send');
  return parsed;
}

function readCommandFile(path: string, context: StepContext): Command[] {
  const file = context.readText(path, 'path');
  return [...file.text.matchAll(/[^\r\n]+/g)].flatMap(({ 0: line, index }) =>
    parseCommand(line, { file, start: index, end: index + line.length }),
  );
}

function parseCommand(written: string | Word[], place: Place): Command[] {
  const [name, ...args] =
    typeof written === 'string' ? splitWords(written, place) : written.map((word) => decodeWord(word, place));
  return name === undefined ? [] : [{ name: String(name), args, place }];
}

/** Node skips what is not base64, so the bytes are encoded again to see that nothing was lost. */
function decodeWord(word: Word, place: Place): string | Buffer {
  if (typeof word === 'string') return word;
  const bytes = Buffer.from(word.base64, 'base64');
  const bare = (text: string) => text.replace(/\s|=+\s*$/g, '');
  if (bare(bytes.toString('base64')) !== bare(word.base64)) throw new InputError('this word is not base64', place);
  return bytes;
}

/** As in Venom, a backslash outside single quotes stands for the next character, whatever that is. */
function splitWords(line: string, place: Place): string[] {
  if (line.replace(WORD, '').trim() !== '') {
    throw new InputError('this command has a quote that is not closed, or ends in a backslash', place);
  }
  const unquote = (_: string, single?: string, double?: string, escaped = '') =>
    single ?? double?.replace(/\\([\s\S])/g, '$1') ?? escaped;
  return (line.match(WORD) ?? []).map((word) => word.replace(PIECE, unquote));
}
