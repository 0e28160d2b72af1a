import { ANY_ITEM, extendPath, FIELD_STATES, type FieldState } from '../../../../contract/strength.ts';
import type { StrengthView } from '../../view.ts';
import { box, code, countOf, element } from '../dom.ts';
import type { Paint } from './json.ts';

const LABELS: Record<FieldState, string> = {
  checked: 'checked',
  typeOnly: 'type only',
  used: 'used',
  unchecked: 'unchecked',
  ignored: 'ignored',
  notJudged: 'not judged',
};

/** Lists the fields by state, and so is also the key to the colours. */
export function strengthView(strength: StrengthView): HTMLElement {
  const { changes, noticed, idle, suggestions, isPartial } = strength;
  const row = (label: HTMLElement, text: string) => box('li', label, box('code', text));
  const fields = FIELD_STATES.filter((state) => strength[state].length > 0).map((state) =>
    row(box(`span.field.${state}`, LABELS[state]), strength[state].join(', ')),
  );
  const extent = isPartial ? ', in the first of its fields' : '';
  return box(
    'div.strength',
    box('h4', `Strength: ${noticed} of ${countOf(changes, 'change')} noticed${extent}`),
    box('ul.checks', ...fields, ...idle.map((assertion) => row(box('span.field', 'idle'), assertion))),
    suggestions.length > 0 && box('h4', 'To hold the unchecked fields, add'),
    suggestions.length > 0 && code(suggestions.map((line) => `- ${line}`).join('\n'), '.wraps'),
  );
}

/** Colours what the result has under `name`, or under its JSON twin. Gives nothing if none of that is a field. */
export function painterOf(strength: StrengthView | undefined, name: string): Paint | undefined {
  const states = new Map(
    FIELD_STATES.flatMap((state) => (strength?.[state] ?? []).map((path) => [path, state] as const)),
  );
  const isInUse = (root: string) => [...states.keys()].some((path) => /^(?:$|[.[])/.test(path.replace(root, '')));
  const root = [name, `${name}json`].find(isInUse);
  if (root === undefined) return undefined;
  const isWhole = root === name && [...states.keys()].every((path) => path === root || !path.startsWith(root));
  return (text, path) => {
    const general = path.map((step) => (typeof step === 'number' ? ANY_ITEM : step));
    // Each query or command has fields of its own, so its index stays.
    const spellings = [general, [...path.slice(0, 1), ...general.slice(1)], ...(isWhole ? [[]] : [])];
    const state = spellings.map((steps) => states.get(steps.reduce<string>(extendPath, root))).find(Boolean);
    return state ? element(`span.field.${state}`, { title: LABELS[state] }, text) : text;
  };
}
