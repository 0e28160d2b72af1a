import type { JsonStepStrength, JsonStrength } from '../../contract/strength.ts';
import { printableLine, shorten } from '../../diagnostics/printable.ts';
import { countOf } from '../../values/text.ts';
import { isTooWeak, type WeakStep } from './log.ts';

/** With the totals, that is one screen. */
const MAX_STEP_LINES = 16;
const MAX_TITLE_LENGTH = 50;
const MAX_LIST_LENGTH = 100;
/** A suggestion that was cut could not be pasted, so a longer one is left to the reports. */
const MAX_SUGGESTION_LENGTH = 300;
const MAX_SUGGESTIONS = 2;
/** The field of a result that the rest of a path goes into. */
const PAYLOAD = /^result\.\w*json(?:\.|(?=\[))/;

interface Listing {
  readonly weakest: readonly WeakStep[];
  readonly unlisted: number;
}

/** What the console says of strength, above its totals. */
export function formatStrength(strength: JsonStrength, listing: Listing, shard?: { readonly total: number }): string {
  const { percent, changes, noticed } = strength;
  const blocks = listing.weakest.map(stepLines);
  const shown = blocks.filter((_, index) => blocks.slice(0, index + 1).flat().length <= MAX_STEP_LINES);
  const unlisted = listing.unlisted + blocks.length - shown.length;
  const lines = [
    changes === 0
      ? 'Strength  no step was judged'
      : `Strength  ${Math.floor(percent)}% (${noticed} of ${countOf(changes, 'change')} noticed)`,
    ...(shown.length > 0 ? ['', ...shown.flat()] : []),
    ...(unlisted > 0
      ? [`  and ${countOf(unlisted, 'more step')} with gaps, which the JSON and HTML reports show`]
      : []),
    ...verdictLines(strength, shard),
  ];
  return `\n${lines.map(printableLine).join('\n')}\n`;
}

export function verdictLines(strength: JsonStrength, shard?: { readonly total: number }): string[] {
  const { minimum, percent, changes } = strength;
  if (minimum && shard && shard.total > 1) return [`The minimum strength of ${minimum}% is left to krait merge.`];
  if (!isTooWeak(strength)) return [];
  if (changes === 0) return [`A strength of ${minimum}% is asked for, and no step was judged.`];
  return [`The strength of ${percent}% is below the minimum of ${minimum}%.`];
}

function stepLines({ file, line, title, describe }: WeakStep): string[] {
  const { checked, typeOnly, used, unchecked, idle, missed, suggestions, isPartial } = describe();
  const total = checked.length + typeOnly.length + used.length + unchecked.length;
  const tally = `${checked.length} of ${isPartial ? 'its first ' : ''}${countOf(total, 'field')} checked`;
  return [
    `  ${file}:${line}  ${shorten(title, MAX_TITLE_LENGTH)}   ${tally}`,
    ...listed('unchecked', unchecked.map(shortName)),
    ...listed('type only', typeOnly.map(shortName)),
    ...listed('used', used.map(shortName)),
    ...(checked.length === total ? listed('missed', missed.map(describeMiss)) : []),
    ...listed('idle', idle),
    ...suggestionLines(suggestions),
  ];
}

function describeMiss({ path, change }: JsonStepStrength['missed'][number]): string {
  return `${shortName(path)} (${change})`;
}

function shortName(path: string): string {
  return path.replace(PAYLOAD, '');
}

function listed(label: string, items: readonly string[]): string[] {
  const [first, ...rest] = items;
  if (first === undefined) return [];
  let text = shorten(first, MAX_LIST_LENGTH);
  for (const [index, item] of rest.entries()) {
    if (text.length + item.length > MAX_LIST_LENGTH)
      return [labelled(label, `${text} and ${rest.length - index} more`)];
    text += `, ${item}`;
  }
  return [labelled(label, text)];
}

function suggestionLines(suggestions: readonly string[]): string[] {
  const fits = suggestions.length <= MAX_SUGGESTIONS && suggestions.join('').length <= MAX_SUGGESTION_LENGTH;
  if (!fits) return [labelled('add', 'what the JSON and HTML reports suggest')];
  return suggestions.map((suggestion, index) => labelled(index === 0 ? 'add' : '', `- ${suggestion}`));
}

function labelled(label: string, text: string): string {
  return `    ${label.padEnd(11)}${text}`;
}
