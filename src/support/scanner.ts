/** Reads a short text from left to right with sticky regular expressions. */
export class Scanner {
  readonly #text: string;
  #offset = 0;

  constructor(text: string) {
    this.#text = text;
  }

  get rest(): string {
    return this.#text.slice(this.#offset);
  }

  /** Moves past the pattern and returns its match, if the text goes on that way. */
  take(pattern: RegExp): RegExpExecArray | undefined {
    pattern.lastIndex = this.#offset;
    const match = pattern.exec(this.#text);
    if (!match) return undefined;
    this.#offset = pattern.lastIndex;
    return match;
  }

  expect(pattern: RegExp, expected: string): RegExpExecArray {
    return this.take(pattern) ?? this.fail(expected);
  }

  fail(expected: string): never {
    throw new SyntaxError(`expected ${expected} ${this.rest === '' ? 'at the end' : `at "${this.rest}"`}`);
  }
}
