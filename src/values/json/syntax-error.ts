import { messageOf } from '../../support/errors.ts';

/** Why a text is not JSON, in Node's words. */
export function syntaxErrorIn(text: string): string {
  try {
    JSON.parse(text);
    return 'it cannot be read';
  } catch (error) {
    // Some of these messages quote a cut of the text, in which a secret could no longer be found and hidden.
    return messageOf(error).replace(/, (?:\.\.\.)?".*is not valid JSON$/s, '');
  }
}
