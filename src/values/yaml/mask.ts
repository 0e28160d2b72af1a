// Text that YAML must not interpret is swapped, character for character, with stand-ins,
// and swapped back after parsing. Lengths do not change, so every position stays exact.

const SPECIAL = '{}[],:#"\'\\\n';

// The first form lets a quoted argument hold `}}`; the second takes whatever another program wrote.
const ACTION = /\{\{(?!\{)(?:(?:[^"`\n}{]|"(?:[^"\\\n]|\\.)*"|`[^`\n]*`)*|(?:(?!\{\{).)*?)\}\}/g;
const HAS_YAML_ESCAPES = /^[^"]*\\"/;

function standInsFrom(first: number) {
  const any = new RegExp(`[${String.fromCharCode(first)}-${String.fromCharCode(first + SPECIAL.length - 1)}]`);
  const each = new RegExp(any, 'g');
  const show = (standIn: string) => SPECIAL.charAt(standIn.charCodeAt(0) - first);
  return {
    hide: (character: string) => String.fromCharCode(first + SPECIAL.indexOf(character)),
    restore: (text: string) => (any.test(text) ? text.replace(each, show) : text),
  };
}

const NONCHARACTERS = standInsFrom(0xfdd0);
/** For a text that has none of its own. They fit in a byte, so V8 need not widen the text and all that is cut from it. */
export const CONTROL_CHARACTERS = standInsFrom(0x90);

const HIDDEN_BREAK = NONCHARACTERS.hide('\n');
const HIDDEN_BACKSLASH = NONCHARACTERS.hide('\\');
const FOLD = new RegExp(`${HIDDEN_BACKSLASH}${HIDDEN_BREAK}[ \t]*|[ \t]*(?:${HIDDEN_BREAK}[ \t]*)+`, 'g');

/** Makes every `{{ … }}` plain text, wherever it stands and whatever it holds. */
export function maskTemplates(text: string, { hide } = NONCHARACTERS): string {
  const masked = new Map<string, string>();
  return text.replace(ACTION, (action) => {
    const result = masked.get(action) ?? maskAction(action, hide);
    masked.set(action, result);
    return result;
  });
}

/** Quotes that were escaped for the YAML around the action (`\"`, `''`) are left for YAML to read. */
function maskAction(action: string, hide: (character: string) => string): string {
  const special = HAS_YAML_ESCAPES.test(action) ? /''|[{}[\],:#']/g : /''|[{}[\],:#'"\\]/g;
  return action.replace(special, (found) => (found.length === 1 ? hide(found) : found));
}

/** Puts a quoted scalar on one line. `unmask` folds its line breaks as YAML would have. */
export function maskLineBreaks(quoted: string): string {
  const breaks = quoted.startsWith('"') ? /\\[\s\S]|\n/g : /\n/g;
  return quoted.replace(breaks, (found) =>
    found.endsWith('\n') ? [...found].map(NONCHARACTERS.hide).join('') : found,
  );
}

export function unmask(text: string): string {
  return NONCHARACTERS.restore(text.includes(HIDDEN_BREAK) ? text.replace(FOLD, fold) : text);
}

function fold(gap: string): string {
  if (gap.startsWith(HIDDEN_BACKSLASH)) return '';
  const breaks = gap.split(HIDDEN_BREAK).length - 1;
  return breaks === 1 ? ' ' : '\n'.repeat(breaks - 1);
}
