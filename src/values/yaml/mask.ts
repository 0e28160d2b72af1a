// Text that YAML must not interpret is swapped, character for character, with Unicode noncharacters,
// and swapped back after parsing. Lengths do not change, so every position stays exact.

const SPECIAL = '{}[],:#"\'\\\n';
const FIRST_STAND_IN = 0xfdd0;
const STAND_IN = /[\uFDD0-\uFDDA]/;
const STAND_INS = new RegExp(STAND_IN, 'g');

// The first form lets a quoted argument hold `}}`; the second takes whatever another program wrote.
const ACTION = /\{\{(?!\{)(?:(?:[^"`\n}{]|"(?:[^"\\\n]|\\.)*"|`[^`\n]*`)*|(?:(?!\{\{).)*?)\}\}/g;
const HAS_YAML_ESCAPES = /^[^"]*\\"/;

const hide = (character: string) => String.fromCharCode(FIRST_STAND_IN + SPECIAL.indexOf(character));
const HIDDEN_BREAK = hide('\n');
const HIDDEN_BACKSLASH = hide('\\');
const FOLD = new RegExp(`${HIDDEN_BACKSLASH}${HIDDEN_BREAK}[ \t]*|[ \t]*(?:${HIDDEN_BREAK}[ \t]*)+`, 'g');

/** Makes every `{{ … }}` plain text, wherever it stands and whatever it holds. */
export function maskTemplates(text: string): string {
  const masked = new Map<string, string>();
  return text.replace(ACTION, (action) => {
    const result = masked.get(action) ?? maskAction(action);
    masked.set(action, result);
    return result;
  });
}

/** Quotes that were escaped for the YAML around the action (`\"`, `''`) are left for YAML to read. */
function maskAction(action: string): string {
  const special = HAS_YAML_ESCAPES.test(action) ? /''|[{}[\],:#']/g : /''|[{}[\],:#'"\\]/g;
  return action.replace(special, (found) => (found.length === 1 ? hide(found) : found));
}

/** Puts a quoted scalar on one line. `unmask` folds its line breaks as YAML would have. */
export function maskLineBreaks(quoted: string): string {
  const breaks = quoted.startsWith('"') ? /\\[\s\S]|\n/g : /\n/g;
  return quoted.replace(breaks, (found) => (found.endsWith('\n') ? [...found].map(hide).join('') : found));
}

export function unmask(text: string): string {
  if (!STAND_IN.test(text)) return text;
  const folded = text.includes(HIDDEN_BREAK) ? text.replace(FOLD, fold) : text;
  return folded.replace(STAND_INS, (standIn) => SPECIAL.charAt(standIn.charCodeAt(0) - FIRST_STAND_IN));
}

function fold(gap: string): string {
  if (gap.startsWith(HIDDEN_BACKSLASH)) return '';
  const breaks = gap.split(HIDDEN_BREAK).length - 1;
  return breaks === 1 ? ' ' : '\n'.repeat(breaks - 1);
}
