import { type DiagnosticSink, mistake } from '../diagnostics/diagnostic.ts';
import { SourceFile } from '../diagnostics/source.ts';
import { violationOf } from '../suite/compile/constraints.ts';
import { convertScalar, describeTypes } from '../suite/compile/convert.ts';
import { expectTexts, wrongType } from '../suite/fields.ts';
import { type Node, nodeFromValue } from '../suite/node.ts';
import { fromPlain } from '../values/plain.ts';
import type { Value } from '../values/value.ts';
import { OPTION_KEYS, OPTIONS, type OptionDefinition, type Options } from './settings.ts';

/** One entry for the options, or none after reporting a mistake. Settings hold no templates. */
export function readOption(key: keyof Options, node: Node, label: string, report: DiagnosticSink): [string, Value][] {
  const definition = OPTIONS[key];
  const value =
    definition.schema.type === 'array' ? readList(node, label, report) : readScalar(node, label, definition, report);
  return value === undefined ? [] : [[key, value]];
}

/** Options that were given outside any file. `spell` gives the words that stand before a value, for messages. */
export function readGivenOptions(
  given: (key: keyof Options) => unknown,
  origin: string,
  spell: (key: keyof Options) => string,
  report: DiagnosticSink,
): Partial<Options> {
  const entries = OPTION_KEYS.flatMap((key) => {
    if (given(key) === undefined) return [];
    const value = fromPlain(given(key));
    const line = `${spell(key)}${value}`;
    const span = new SourceFile(origin, line).spanOf(spell(key).length, line.length);
    return readOption(key, nodeFromValue(value, span), spell(key).replace(/[=: ]+$/, ''), report);
  });
  return Object.fromEntries(entries);
}

/** Commas separate items too, since a flag and an environment variable are one text. */
function readList(node: Node, label: string, report: DiagnosticSink): string[] {
  const texts = node.kind === 'scalar' ? [node] : expectTexts(node, label, 'text', report);
  return texts.flatMap(({ text }) => splitAtCommas(text));
}

/** Those between braces belong to a glob, as in `*.{go,sql}`. */
export function splitAtCommas(text: string): string[] {
  return text.split(/,(?![^{]*\})/).flatMap((item) => item.trim() || []);
}

function readScalar(
  node: Node,
  label: string,
  { schema, form }: OptionDefinition,
  report: DiagnosticSink,
): Value | undefined {
  const value = node.kind === 'scalar' ? convertScalar(node, schema) : undefined;
  if (value === undefined || form?.pattern.test(String(value)) === false) {
    report(wrongType(label, form?.description ?? describeTypes(schema), node));
    return undefined;
  }
  const violation = violationOf(value, schema);
  if (violation !== undefined) report(mistake(`${label} ${violation}`, node));
  return violation === undefined ? value : undefined;
}
