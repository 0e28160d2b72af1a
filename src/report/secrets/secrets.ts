import { slugOf } from '../../values/slug.ts';
import { toText } from '../../values/text.ts';
import { entriesOf, isCollection, mappingOf, type Value } from '../../values/value.ts';
import { SecretIndex } from './clue-index.ts';

const HIDDEN = '__hidden__';
/** A part of a secret is hidden on its own only from this length on, or it would match all over the place. */
const MIN_FRAGMENT_LENGTH = 6;
const PIECE_LENGTH = 200;

/** The texts that must not show, in every form that they take on their way through a run. */
export class Secrets {
  readonly #known = new Set<string>();
  readonly #index = new SecretIndex();

  get isEmpty(): boolean {
    return this.#index.isEmpty;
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

  hideInText = (text: string): string => {
    const ranges: [number, number][] = [];
    for (const pattern of this.#index.patternsFor(text)) {
      for (let match = pattern.exec(text); match; match = pattern.exec(text)) {
        if (match[0] === '') pattern.lastIndex++;
        else ranges.push([match.index, pattern.lastIndex]);
      }
    }
    // Overlapping secrets become one mark, so that no end of either is left over.
    let hidden = '';
    let shownTo = 0;
    for (const [start, end] of ranges.sort(([a], [b]) => a - b)) {
      if (start >= shownTo) hidden += text.slice(shownTo, start) + HIDDEN;
      shownTo = Math.max(shownTo, end);
    }
    return hidden + text.slice(shownTo);
  };

  hideInValue = (value: Value): Value => {
    if (Array.isArray(value)) return value.map(this.hideInValue);
    if (isCollection(value)) {
      return mappingOf(entriesOf(value).map(([key, item]) => [this.hideInText(key), this.hideInValue(item)]));
    }
    const text = toText(value);
    const hidden = this.hideInText(text);
    return hidden === text ? value : hidden;
  };
}

function formsOf(secret: string): string[] {
  const fragments = [
    ...secret.split('\n').map((line) => line.trim()),
    secret.replace(/\W+/g, '-'),
    slugOf(secret),
    ...base64Fragments(secret),
  ];
  const forms = [
    secret.trim(),
    Buffer.from(secret).toString('base64'),
    ...fragments.filter(({ length }) => length >= MIN_FRAGMENT_LENGTH),
  ];
  return [...new Set(forms)].flatMap(piecesOf);
}

/** A pattern can only be so long. Pieces overlap, so that together they still make one mark. */
function piecesOf(form: string): string[] {
  if (form.length <= 2 * PIECE_LENGTH) return [form];
  const starts = Array.from({ length: Math.ceil(form.length / PIECE_LENGTH) - 1 }, (_, index) => index * PIECE_LENGTH);
  return starts.map((start) => form.slice(start, start + 2 * PIECE_LENGTH));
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
