const SPECIAL = '{}[],:#"\'\\\n';

// The first form lets a quoted argument hold `}}`; the second takes whatever another program wrote,
// and an action whose quotes are escaped for the YAML around it, where `\"` opens no argument.
const ACTION = /\{\{(?!\{)(?:(?:(?!\\")[^"`\n}{]|"(?:[^"\\\n]|\\.)*"|`[^`\n]*`)*|(?:(?!\{\{).)*?)\}\}/g;
const HAS_YAML_ESCAPES = /^[^"]*\\"/;

const PRIVATE_USE = { first: 0xe000, last: 0xf8ff };
const PRIVATE_OR_ESCAPED = /[\uE000-\uF8FF]|\\(?:u|U0000)([\da-fA-F]{4})/g;

/**
 * Swaps text that YAML must not interpret, character for character, with stand-ins, and swaps it back
 * after parsing. Lengths do not change, so every position stays exact.
 */
export class Mask {
  readonly #first: number;
  readonly #anyStandIn: RegExp;
  readonly #eachStandIn: RegExp;
  readonly #eachFold: RegExp;

  /** The stand-ins are the characters from `first` on. */
  constructor(first: number) {
    this.#first = first;
    this.#anyStandIn = new RegExp(`[${[...SPECIAL].map(this.#hide).join('')}]`);
    this.#eachStandIn = new RegExp(this.#anyStandIn, 'g');
    const [backslash, lineBreak] = [this.#hide('\\'), this.#hide('\n')];
    this.#eachFold = new RegExp(`${backslash}${lineBreak}[ \t]*|[ \t]*(?:${lineBreak}[ \t]*)+`, 'g');
  }

  /** A mask whose stand-ins do not occur in the text, written or escaped. */
  static for(text: string): Mask {
    const used = new Set<number>();
    for (const [character, digits] of text.matchAll(PRIVATE_OR_ESCAPED)) {
      used.add(digits ? Number.parseInt(digits, 16) : character.charCodeAt(0));
    }
    let first = PRIVATE_USE.first;
    for (let code = first; code < first + SPECIAL.length && code <= PRIVATE_USE.last; code++) {
      if (used.has(code)) first = code + 1;
    }
    return new Mask(first);
  }

  /** Makes every `{{ … }}` plain text, wherever it stands and whatever it holds. */
  hideTemplates(text: string): string {
    const masked = new Map<string, string>();
    return text.replace(ACTION, (action) => {
      const result = masked.get(action) ?? this.#hideAction(action);
      masked.set(action, result);
      return result;
    });
  }

  /** Puts a quoted scalar on one line. `restore` folds its line breaks as YAML would have. */
  hideLineBreaks(quoted: string): string {
    const breaks = quoted.startsWith('"') ? /\\[\s\S]|\n/g : /\n/g;
    return quoted.replace(breaks, (found) => (found.endsWith('\n') ? [...found].map(this.#hide).join('') : found));
  }

  restore(text: string): string {
    if (!this.#anyStandIn.test(text)) return text;
    const folded = text.includes(this.#hide('\n')) ? text.replace(this.#eachFold, this.#fold) : text;
    return folded.replace(this.#eachStandIn, this.#show);
  }

  /** Quotes that were escaped for the YAML around the action (`\"`, `''`) are left for YAML to read. */
  #hideAction(action: string): string {
    const special = HAS_YAML_ESCAPES.test(action) ? /''|[{}[\],:#']/g : /''|[{}[\],:#'"\\]/g;
    return action.replace(special, (found) => (found.length === 1 ? this.#hide(found) : found));
  }

  readonly #hide = (character: string) => String.fromCharCode(this.#first + SPECIAL.indexOf(character));
  readonly #show = (standIn: string) => SPECIAL.charAt(standIn.charCodeAt(0) - this.#first);

  readonly #fold = (gap: string) => {
    if (gap.startsWith(this.#hide('\\'))) return '';
    const breaks = gap.split(this.#hide('\n')).length - 1;
    return breaks === 1 ? ' ' : '\n'.repeat(breaks - 1);
  };
}
