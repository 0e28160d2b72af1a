import { formatJson } from '../values/json/format.ts';
import type { Change } from './changes.ts';

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{},]|[^\s"[\]{},:]+/g;

/** A value in the text. `start` is that of its key, if it has one. */
interface Member {
  readonly key: string | number;
  readonly start: number;
  readonly valueStart: number;
  readonly end: number;
}

/**
 * Makes changes in a valid JSON text and leaves the rest as it came. Printing the data anew would change its spaces
 * and escapes too, and an assertion on the text would seem to notice every change.
 */
export class JsonText {
  readonly #text: string;
  /** By where their list or mapping starts. */
  readonly #members = new Map<number, Member[]>();

  constructor(text: string) {
    this.#text = text;
  }

  after({ kind, path, replacement }: Change): string {
    const start = this.#text.search(/[[{]/);
    let target: Member = { key: '', start, valueStart: start, end: this.#text.trimEnd().length };
    let siblings: Member[] = [];
    for (const step of path) {
      siblings = this.#membersOf(target);
      // Of two equal keys, the last counts.
      target = siblings.findLast(({ key }) => key === step) ?? target;
    }
    if (replacement === undefined) return this.#without(siblings.indexOf(target), siblings);
    if (kind === 'shortened') return this.#without(this.#membersOf(target).length - 1, this.#membersOf(target));
    return this.#splice(target.valueStart, target.end, formatJson(replacement));
  }

  /** One of the commas beside the member goes with it. */
  #without(index: number, members: readonly Member[]): string {
    const { start, end } = members[index] as Member;
    const [previous, next] = [members[index - 1], members[index + 1]];
    return next ? this.#splice(start, next.start, '') : this.#splice(previous?.end ?? start, end, '');
  }

  #splice(start: number, end: number, insertion: string): string {
    return this.#text.slice(0, start) + insertion + this.#text.slice(end);
  }

  #membersOf({ valueStart }: Member): Member[] {
    const members = this.#members.get(valueStart) ?? readMembers(this.#text, valueStart);
    this.#members.set(valueStart, members);
    return members;
  }
}

function readMembers(text: string, opening: number): Member[] {
  const members: Member[] = [];
  TOKEN.lastIndex = opening + 1;
  for (let token = TOKEN.exec(text); token && !isClosing(token[0]); token = TOKEN.exec(text)) {
    if (token[0] === ',') continue;
    const isKey = text[opening] === '{';
    const value = (isKey && TOKEN.exec(text)) || token;
    if (isOpening(value[0])) skipToClosing(text);
    const key: string | number = isKey ? JSON.parse(token[0]) : members.length;
    members.push({ key, start: token.index, valueStart: value.index, end: TOKEN.lastIndex });
  }
  return members;
}

function skipToClosing(text: string): void {
  for (let depth = 1; depth > 0; ) {
    const token = TOKEN.exec(text)?.[0] ?? ']';
    if (isOpening(token)) depth++;
    if (isClosing(token)) depth--;
  }
}

const isOpening = (token: string) => token === '[' || token === '{';
const isClosing = (token: string) => token === ']' || token === '}';
