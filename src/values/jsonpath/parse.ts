import { Scanner } from '../../support/scanner.ts';
import { didYouMean } from '../../support/suggest.ts';
import { parseJson } from '../json/parse.ts';
import { FUNCTIONS } from './functions.ts';
import { readQuoted } from './quoted.ts';
import type { Call, Filter, Operand, Path, Segment, Selector } from './syntax.ts';
import { checkArguments, checkIsCondition, checkIsOneValue } from './well-typed.ts';

const NAME = /[\w$@\u0080-\uD7FF\uE000-\u{10FFFF}-]+/uy;
const INDEX = /-?\d+(?=\s*[,\]])/y;
const SLICE = /(?:(?!-0)(-?\d+)\s*)?:\s*(?:(?!-0)(-?\d+)\s*)?(?::\s*(0|-?[1-9]\d*)?)?/y;
const LITERAL = /-?\d[\d.eE+-]*|true|false|null/y;
const SPACE = /\s*/y;

/** Parses a path that starts with `$`. Throws a `SyntaxError` that says what was expected. */
export function parseJsonPath(text: string): Path {
  return new PathParser(text).readPath();
}

/** Whether a key can follow a dot, without quotes. */
export function isPlainName(key: string): boolean {
  return new Scanner(key).take(NAME)?.[0] === key;
}

class PathParser {
  readonly #text: string;
  readonly #scanner: Scanner;
  #openFilters = 0;

  constructor(text: string) {
    this.#text = text;
    this.#scanner = new Scanner(text);
  }

  get #offset(): number {
    return this.#text.length - this.#scanner.rest.length;
  }

  readPath(): Path {
    this.#scanner.expect(/\$/y, '$');
    const segments = this.#readSegments();
    const marks = this.#scanner.take(/\^*~?/y)?.[0] ?? '';
    this.#scanner.expect(/$/y, marks ? `nothing after ${marks}` : '. or [');
    return { text: this.#text, segments, marks };
  }

  #readSegments(): Segment[] {
    const segments: Segment[] = [];
    for (;;) {
      const start = this.#offset;
      const opening = this.#scanner.take(/\s*(?=[.[])(\.{0,2})(\[?)/y);
      if (!opening) return segments;
      const selectors = opening[2] ? this.#readBrackets() : [this.#readUnquoted()];
      segments.push({ isDeep: opening[1] === '..', selectors, start });
    }
  }

  #readBrackets(): Selector[] {
    const selectors: Selector[] = [];
    do {
      selectors.push(this.#readSelector());
    } while (this.#scanner.take(/\s*,/y));
    this.#scanner.expect(/\s*\]/y, ']');
    return selectors;
  }

  #readSelector(): Selector {
    this.#scanner.take(SPACE);
    if (this.#scanner.take(/\?/y)) return this.#readFilter();
    const start = this.#offset;
    const isLoose = this.#openFilters === 0;
    const name = readQuoted(this.#scanner);
    if (name !== undefined) return { kind: 'name', name, isLoose, start, end: this.#offset };
    const slice = this.#scanner.take(SLICE);
    if (slice) {
      const [from, to, step = 1] = slice.slice(1).map((digits) => (digits ? toIndex(digits) : undefined));
      return { kind: 'slice', from, to, step };
    }
    const index = this.#scanner.take(INDEX);
    return index ? { kind: 'index', index: toIndex(index[0]), isLoose } : this.#readUnquoted();
  }

  #readUnquoted(): Selector {
    if (this.#scanner.take(/\*/y)) return { kind: 'wildcard' };
    const start = this.#offset;
    const [name] = this.#scanner.expect(NAME, 'a key');
    return { kind: 'name', name, isLoose: true, start, end: this.#offset };
  }

  #readFilter(): Selector {
    this.#openFilters++;
    const filter = this.#readOr();
    this.#openFilters--;
    return { kind: 'filter', filter };
  }

  #readOr(): Filter {
    const left = this.#readAnd();
    return this.#scanner.take(/\s*\|\|/y) ? { kind: 'or', left, right: this.#readOr() } : left;
  }

  #readAnd(): Filter {
    const left = this.#readCondition();
    return this.#scanner.take(/\s*&&/y) ? { kind: 'and', left, right: this.#readAnd() } : left;
  }

  #readCondition(): Filter {
    if (this.#scanner.take(/\s*!/y)) return { kind: 'not', filter: this.#readCondition() };
    if (!this.#scanner.take(/\s*\(/y)) return this.#readComparisonOrTest();
    const filter = this.#readOr();
    this.#scanner.expect(/\s*\)/y, 'a comparison or )');
    return filter;
  }

  #readComparisonOrTest(): Filter {
    const left = this.#readOperand();
    const operator = this.#scanner.take(/\s*([=!]==?|[<>]=?)/y)?.[1]?.slice(0, 2);
    if (operator) {
      const right = this.#readOperand();
      checkIsOneValue(left);
      checkIsOneValue(right);
      return { kind: 'compare', operator, left, right };
    }
    if (left.kind === 'literal') return this.#scanner.fail('a comparison');
    if (left.kind === 'call') checkIsCondition(left);
    return { kind: 'test', operand: left };
  }

  #readOperand(): Operand {
    this.#scanner.take(SPACE);
    const root = this.#scanner.take(/[@$]/y);
    if (root) return { kind: 'query', isAbsolute: root[0] === '$', segments: this.#readSegments() };
    const name = this.#scanner.take(/([a-z]\w*)\(/y)?.[1];
    if (name) return this.#readCall(name);
    const value = readQuoted(this.#scanner) ?? parseJson(this.#scanner.take(LITERAL)?.[0] ?? '');
    if (value === undefined) return this.#scanner.fail('@, a number, quoted text, true, false or null');
    return { kind: 'literal', value };
  }

  #readCall(name: string): Call {
    const known = FUNCTIONS.get(name);
    if (!known) {
      const advice = didYouMean(name, FUNCTIONS.keys()) ?? `the functions are ${[...FUNCTIONS.keys()].join(', ')}`;
      throw new SyntaxError(`unknown function "${name}"; ${advice}`);
    }
    const operands: Operand[] = [];
    while (!this.#scanner.take(/\s*\)/y)) {
      if (operands.length > 0) this.#scanner.expect(/\s*,/y, ', or )');
      operands.push(this.#readOperand());
    }
    const call: Call = { kind: 'call', name, function: known, operands };
    checkArguments(call);
    return call;
  }
}

function toIndex(digits: string): number {
  const index = Number(digits);
  if (!Number.isSafeInteger(index)) throw new SyntaxError(`${digits} is too large for an index; put a key in quotes`);
  return index;
}
