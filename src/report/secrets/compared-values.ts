import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import type { CredentialKind } from '../../net/credential-names.ts';
import { partsToHide } from './credential-parts.ts';
import { findCredentials, kindOfSubject } from './positions.ts';
import { groupRanges, HIDDEN, hideRanges, shiftRanges } from './ranges.ts';

const QUOTED = /"((?:[^"\\]|\\.)*)"/dg;
/** Nothing, or a mapping, whose own keys say what it holds. */
const NO_CREDENTIAL = /^(?:\(absent|(?:\[\s*)?\{\s*["}])/;

/** What an assertion expected and got stands apart from its path, which alone says that it is a credential. */
export function hideComparedValues(diagnostic: Diagnostic): Diagnostic {
  const { message, expected, actual, isComparison, differences } = diagnostic;
  const kind = kindOfSubject(message);
  if (!kind) return diagnostic;
  return {
    ...diagnostic,
    expected: expected && (isComparison ? hideShownValue(expected, kind) : hideArguments(expected, message)),
    actual: actual && hideShownValue(actual, kind),
    differences: differences?.map((difference) => hideQuoted(difference, kind)),
  };
}

/** Hides a value as a failure shows it: bare, in quotes, or as a list. */
export function hideShownValue(shown: string, kind: CredentialKind): string {
  if (NO_CREDENTIAL.test(shown)) return shown;
  return /^(?:".*"|\[\s*(?:".*"\s*)?\])$/s.test(shown)
    ? hideQuoted(shown, kind)
    : hideRanges(shown, partsToHide(shown, kind));
}

/** An operator's own words, such as `text that starts with …`, stay. */
function hideArguments(expected: string, assertion: string): string {
  const words = findCredentials(assertion).flatMap((range) => assertion.slice(...range).split(' '));
  const isArgument = new Set(words);
  return expected.replace(/[^\s"]+?(?=,? |"|$)/g, (word) => (isArgument.has(word) ? HIDDEN : word));
}

export function hideQuoted(text: string, kind: CredentialKind): string {
  const parts = groupRanges(text, QUOTED).flatMap((range) =>
    shiftRanges(partsToHide(text.slice(...range), kind), range[0]),
  );
  return hideRanges(text, parts);
}
