import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import { canonicalName } from '../../net/header-name.ts';
import { slugOf } from '../../values/slug.ts';
import { toText } from '../../values/text.ts';
import { entriesOf, isCollection, mappingOf, type Value } from '../../values/value.ts';
import { SecretIndex } from './clue-index.ts';
import { hideComparedValues } from './compared-values.ts';
import { Credentials } from './credentials.ts';
import type { Hider } from './hider.ts';
import { findQuotedParts } from './quoted-parts.ts';
import { hideRanges } from './ranges.ts';
import { trimHugeText, trimHugeValue } from './trim.ts';
import { hideUnparsedValues } from './unparsed-line.ts';

/** A part of a secret is hidden on its own only from this length on, or it would match all over the place. */
const MIN_FRAGMENT_LENGTH = 6;
/** A parser says what it has to say in fewer characters. */
const MAX_MESSAGE_LENGTH = 2000;

/** The texts that must not show, in every form that they take on their way through a run. */
export class Secrets implements Hider {
  /** What no suite declares, and only some outputs hide. */
  readonly undeclared = new Credentials();
  readonly #names = new Set<string>();
  readonly #known = new Set<string>();
  readonly #index = new SecretIndex();

  get isEmpty(): boolean {
    return this.#index.isEmpty && this.#names.size === 0;
  }

  /** Grows with all that it learns, so that what was hidden before is known to be still good. */
  get size(): number {
    return this.#index.size + this.#names.size + this.undeclared.size;
  }

  /** In a file that does not parse, a secret has no value yet, and is known only by its name. */
  declare(names: readonly string[]): void {
    for (const name of names) this.#names.add(name);
  }

  add(value: Value): void {
    const text = toText(value);
    if (text.trim() === '' || this.#known.has(text)) return;
    this.#known.add(text);
    if (!isCollection(value)) {
      for (const form of formsOf(text)) this.#index.add(form);
      return;
    }
    const parts = Object.values(value).filter((part) => typeof part !== 'boolean');
    for (const part of parts) this.add(part);
  }

  hideInText = (text: string): string => (this.#index.isEmpty ? text : hideRanges(text, this.#index.rangesIn(text)));

  hideInOutput = this.hideInText;

  hideByContext = (diagnostic: Diagnostic): Diagnostic => {
    const { kind, message } = diagnostic;
    const mayQuote = (kind === 'error' || kind === 'mistake') && !this.#index.isEmpty;
    const ranges = mayQuote ? findQuotedParts(message.slice(0, MAX_MESSAGE_LENGTH), this.#known) : [];
    // Whole secrets go in the same pass, since one that had lost a part would not be found.
    const safe = ranges.length > 0 ? hideRanges(message, [...ranges, ...this.#index.rangesIn(message)]) : message;
    return hideUnparsedValues({ ...diagnostic, message: safe }, [...this.#names]);
  };

  hideInValue = (value: Value): Value => {
    if (this.#index.isEmpty) return value;
    if (Array.isArray(value)) return value.map(this.hideInValue);
    if (isCollection(value)) {
      return mappingOf(entriesOf(value).map(([key, item]) => [this.hideInText(key), this.hideInValue(item)]));
    }
    const text = toText(value);
    const hidden = this.hideInText(text);
    return hidden === text ? value : hidden;
  };

  /** Hides undeclared credentials too. Secrets go first, since one that had lost a part would not be found. */
  readonly withUndeclared: Hider = {
    hideInText: (text) => text && this.undeclared.hideInText(this.hideInText(text)),
    hideInOutput: (text) => this.withUndeclared.hideInText(trimHugeText(text)),
    hideInValue: (value) => this.undeclared.hideInValue(this.hideInValue(trimHugeValue(value))),
    hideByContext: (diagnostic) => hideComparedValues(this.hideByContext(diagnostic)),
  };
}

function formsOf(secret: string): string[] {
  const fragments = [
    ...secret.split('\n').map((line) => line.trim()),
    secret.replace(/\W+/g, '-'),
    slugOf(secret),
    ...base64Fragments(secret),
    ...headerNameForms(secret),
  ];
  return [
    secret.trim(),
    Buffer.from(secret).toString('base64'),
    ...fragments.filter(({ length }) => length >= MIN_FRAGMENT_LENGTH),
  ];
}

/** HTTP changes the letter case of a header's name, of which the secret may be the whole or a later part. */
function headerNameForms(secret: string): string[] {
  if (!/^[\w.~+-]+$/.test(secret)) return [];
  return [secret.toLowerCase(), canonicalName(secret), canonicalName(`x${secret}`).slice(1)];
}

/** Inside a longer base64 text, such as `user:password`, a secret reads in one of three ways, by where it starts. */
function base64Fragments(secret: string): string[] {
  const bytes = Buffer.from(secret);
  return [0, 1, 2].flatMap((shift) => {
    const encoded = Buffer.concat([Buffer.alloc(shift), bytes]).toString('base64');
    const own = encoded.slice(Math.ceil((shift * 4) / 3), Math.floor(((shift + bytes.length) * 4) / 3));
    return [own, own.replaceAll('+', '-').replaceAll('/', '_')];
  });
}
