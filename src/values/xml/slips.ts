// Paths that are valid XPath, but that people write when they mean another.

/** Each is a way to misspell a path, and how to mend it. They are made when needed, since `\p{L}` is slow to make. */
const slips = (): [slip: RegExp, mended: string][] => [
  // Positions count from 1.
  [/\[\s*0\s*\]/g, '[1]'],
  // A word without quotes names an element.
  [/(=\s*)([\p{L}_][\p{L}\d_-]*)(?=\s*\]|\s+(?:and|or)\s)/gu, '$1"$2"'],
  // `text` without its parentheses does too, and so does an attribute without its `@`. After `//`, both may well be meant.
  [/(?<=[^/]\/|[[(])text(?=$|\s*[=,)\]])/g, 'text()'],
  [/(?<=[^/]\/)[\p{L}_][\p{L}\d_-]*$/gu, '@$&'],
  [/(?<=\[)[\p{L}_][\p{L}\d_-]*(?=\s*[=!<>\]])/gu, '@$&'],
  // An element may have further classes, and a text may be indented.
  [/@class\s*=\s*(["'])([\w-]+)\1/g, 'contains(concat($1 $1, @class, $1 $1), $1 $2 $1)'],
  [/(?<=\[)(\.|text\(\)|[\w-]+)(?=\s*=\s*["'])/g, 'normalize-space($1)'],
];

/** What may have been meant by a path that matches nothing. Only one that does match is worth suggesting. */
export function withSlipsMended(text: string): string[] {
  return slips()
    .map(([slip, mended]) => text.replace(slip, mended))
    .filter((path) => path !== text);
}
