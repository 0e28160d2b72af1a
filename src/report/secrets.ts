import { formatJson } from '../values/json-format.ts';
import { encodeQueryText, percentEncode, toText } from '../values/text.ts';
import { entriesOf, isCollection, mappingOf, type Value } from '../values/value.ts';

const HIDDEN = '__hidden__';
/** A part of a secret is hidden on its own only from this length on, or it would match all over the place. */
const MIN_FRAGMENT_LENGTH = 6;

/** The texts that must not show, in every form that they take on their way through a run. */
export class Secrets {
  readonly #known = new Set<string>();
  readonly #forms = new Set<string>();

  get isEmpty(): boolean {
    return this.#forms.size === 0;
  }

  add(value: Value): void {
    const text = toText(value);
    if (text.trim() === '' || this.#known.has(text)) return;
    this.#known.add(text);
    if (!isCollection(value)) {
      for (const form of formsOf(text)) this.#forms.add(form);
      return;
    }
    const parts = Object.values(value).filter((part) => typeof part !== 'boolean');
    for (const part of parts) this.add(part);
  }

  hideInText = (text: string): string => {
    const ranges: [number, number][] = [];
    for (const form of this.#forms) {
      for (let at = text.indexOf(form); at !== -1; at = text.indexOf(form, at + form.length)) {
        ranges.push([at, at + form.length]);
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
  const json = [JSON.stringify(secret), formatJson(secret, { asVenom: true })].map((text) => text.slice(1, -1));
  const spelt = [
    secret,
    secret.trim(),
    ...json,
    ...json.map((text) => JSON.stringify(text).slice(1, -1)),
    ...json.map((text) => text.replaceAll('/', '\\/')),
    ...json.map((text) => text.replace(/[^\0-~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)),
    ...urlForms(secret),
    secret.replaceAll("'", "'\\''"),
    // A header's bytes read as Latin-1, which is how servers often echo them.
    Buffer.from(secret).toString('latin1'),
  ];
  const fragments = [
    ...secret.split(/\r?\n/).map((line) => line.trim()),
    secret.trim().replace(/\s+/g, ' '),
    secret.replace(/\W+/g, '-'),
    ...base64Fragments(secret),
  ];
  const base64 = Buffer.from(secret).toString('base64');
  return [
    ...spelt,
    base64,
    encodeQueryText(base64),
    ...fragments.filter(({ length }) => length >= MIN_FRAGMENT_LENGTH),
  ];
}

function urlForms(secret: string): string[] {
  const encodings = [/[^\w.~-]/gu, /[^\w.~!*'()-]/gu, /[^\w.*-]/gu, /[^!-~]/gu, /[^!-~]|["<>\\^`{|}]/gu];
  const forms = encodings.map((unsafe) => secret.replace(unsafe, percentEncode));
  return forms.flatMap((form) => [
    form,
    form.replaceAll('%20', '+'),
    form.replace(/%../g, (code) => code.toLowerCase()),
  ]);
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
