import type { CaseDetail, ExchangeView, MessageView, Problem, StepView } from '../view.ts';
import { type Entry, readDetail } from './entries.ts';

const CHARACTERS_AROUND = 40;

/** A text that the search covers, and what to call the place where it is. */
type Passage = readonly [place: string, text: string];

const searchedTexts = new WeakMap<Entry, string>();

/** Words in quotes stay together. */
export function wordsOf(search: string): string[] {
  const words = search.toLowerCase().match(/"[^"]+"(?=\s|$)|\S+/g) ?? [];
  return words.map((word) => word.replace(/^"([^"]+)"$/, '$1'));
}

export function matches(entry: Entry, words: readonly string[]): boolean {
  return words.every((word) => searchedTextOf(entry).includes(word));
}

/** Where the entry holds a word that its row does not show, and the text around it. */
export function findExcerpt(entry: Entry, words: readonly string[]): Passage | undefined {
  const word = words.find((one) => !rowTextOf(entry).includes(one));
  if (word === undefined) return undefined;
  for (const [place, text] of passagesOf(readDetail(entry))) {
    const index = text.toLowerCase().indexOf(word);
    if (index < 0) continue;
    const [from, to] = [Math.max(0, index - CHARACTERS_AROUND), index + word.length + CHARACTERS_AROUND];
    return [place, `${from > 0 ? '…' : ''}${text.slice(from, to)}${to < text.length ? '…' : ''}`];
  }
  return undefined;
}

export function stepMentions(step: StepView, words: readonly string[]): boolean {
  return words.length > 0 && mention(stepPassages(step), words);
}

export function exchangeMentions(exchange: ExchangeView, words: readonly string[]): boolean {
  return mention(exchangePassages(exchange), words);
}

function mention(passages: readonly Passage[], words: readonly string[]): boolean {
  return words.some((word) => passages.some(([, text]) => text.toLowerCase().includes(word)));
}

function searchedTextOf(entry: Entry): string {
  let text = searchedTexts.get(entry);
  if (text === undefined) {
    const texts = passagesOf(readDetail(entry)).map((passage) => passage[1]);
    text = `${rowTextOf(entry)}\n${texts.join('\n').toLowerCase()}`;
    searchedTexts.set(entry, text);
  }
  return text;
}

function rowTextOf({ title, file, tags, reason }: Entry): string {
  const why = [reason?.message, reason?.step, reason?.expected, reason?.actual];
  return [title, file.name, file.path, ...tags, ...why].join('\n').toLowerCase();
}

function passagesOf({ steps, failedRuns, warnings, notes }: CaseDetail): Passage[] {
  return [
    ...steps.flatMap(stepPassages),
    ...failedRuns.flatMap((failed) => failed.steps.flatMap(stepPassages)),
    ...problemPassages('warning', warnings),
    ...problemPassages('note', notes),
  ];
}

function stepPassages(step: StepView): Passage[] {
  return [
    ['step', step.title],
    ...step.exchanges.flatMap(exchangePassages),
    ...step.result,
    ...step.assertions.map(({ text }): Passage => ['assertion', text]),
    ...step.remarks.map((text): Passage => ['info', text]),
    ...(step.diagram?.calls ?? []).map((call): Passage => ['call', `${call.service} ${call.method} ${call.path}`]),
    ...step.steps.flatMap(stepPassages),
    ...problemPassages('error', [...step.errors, ...step.retried.flat()]),
  ];
}

function exchangePassages({ title, request, response }: ExchangeView): Passage[] {
  const sidePassages = (side: string, message?: MessageView): Passage[] => [
    [`${side} body`, message?.body ?? ''],
    [`${side} headers`, message?.headers ?? ''],
  ];
  return [['request', title], ...sidePassages('response', response), ...sidePassages('request', request)];
}

function problemPassages(place: string, problems: readonly Problem[]): Passage[] {
  return problems.map(({ value, expected, actual }) => [place, [value, expected, actual].join('\n')]);
}
