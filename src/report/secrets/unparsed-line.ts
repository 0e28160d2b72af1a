import type { Diagnostic } from '../../diagnostics/diagnostic.ts';

const MIN_QUOTED_LENGTH = 3;

/**
 * Stars out the values on a line that did not parse, if one of them may be a secret with one of these names.
 * Signs and spaces stay, since the fault lies among them.
 */
export function hideUnparsedValues(diagnostic: Diagnostic, declared: readonly string[]): Diagnostic {
  // A key at the start of a line or of a member. Whatever else has letters or digits may be a value.
  const keyOrWord = /((?:^[\s-]*|[{,]\s*)(?:"[\w.-]+"\s*:|[\w.-]+:(?=\s|$))|^[\w.-]+=(?=[^=]))|[\p{L}\p{N}]+/gu;
  const { location, message } = diagnostic;
  if (!location?.unparsed) return diagnostic;
  const { lineText, unparsed } = location;
  const names = [...declared, ...unparsed.secrets];
  if (names.length === 0 || !(unparsed.isData || assignsAny(lineText, names))) return diagnostic;

  const words = new Set<string>();
  const shown = lineText.replace(keyOrWord, (word, key?: string) => {
    if (key === undefined) words.add(word);
    return key ?? stars(word);
  });
  const isQuoted = (word: string) => word.length >= MIN_QUOTED_LENGTH && words.has(word);
  return {
    ...diagnostic,
    message: message.replace(/[\p{L}\p{N}]+/gu, (word) => (isQuoted(word) ? stars(word) : word)),
    location: { ...location, lineText: shown },
  };
}

function assignsAny(line: string, names: readonly string[]): boolean {
  const keys = new Set(line.match(/[\w-]+(?=["']?\s*[:=])/g));
  return names.some((name) => name.split('.').some((part) => keys.has(part)));
}

function stars(word: string): string {
  return '*'.repeat(word.length);
}
