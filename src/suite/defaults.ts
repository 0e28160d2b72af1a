import type { DiagnosticSink } from '../diagnostics/diagnostic.ts';
import { expectMapping, Fields } from './fields.ts';
import { type Entry, isNull, type MappingNode, type Node } from './node.ts';

/** What `defaults` say of one step type. */
interface TypeDefaults {
  /** Where the type was named. */
  readonly key: Entry['key'];
  readonly keys: MappingNode;
  /** The assertions of each file, outermost first. They add up, where other keys replace each other. */
  readonly assertions: readonly Node[];
}

export type Defaults = ReadonlyMap<string, TypeDefaults>;

export const NO_DEFAULTS: Defaults = new Map();

/** The `defaults` of a file, laid over those of the contexts around it. */
export function readDefaults(node: Node | undefined, outer: Defaults, report: DiagnosticSink): Defaults {
  const entries = expectMapping(node, 'defaults', report)?.entries ?? [];
  if (entries.length === 0) return outer;
  const defaults = new Map(outer);
  for (const { key, value } of entries) {
    const written = expectMapping(value, `defaults.${key.text}`, report);
    if (!written) continue;
    const inherited = outer.get(key.text);
    const assertions = new Fields(written).entry('assertions');
    const own = { ...written, entries: written.entries.filter((entry) => entry !== assertions) };
    const isCleared = assertions !== undefined && isNull(assertions.value);
    defaults.set(key.text, {
      key,
      keys: inherited ? mergeUnder(own, inherited.keys) : own,
      assertions: isCleared ? [] : [...(inherited?.assertions ?? []), ...(assertions ? [assertions.value] : [])],
    });
  }
  return defaults;
}

/** Lays `own` over `defaults`. A step's keys match in any letter case; nested keys are data, and match exactly unless null. */
export function mergeUnder(own: MappingNode, defaults: MappingNode, isTop = true): MappingNode {
  const replaces = ({ key, value }: Entry, other: Entry) =>
    key.text === other.key.text ||
    ((isTop || isNull(value)) && key.text.toLowerCase() === other.key.text.toLowerCase());

  const inherited = defaults.entries.flatMap((entry) => {
    const over = own.entries.find((candidate) => replaces(candidate, entry));
    if (!over) return [entry];
    return isNull(over.value) ? [] : [{ key: over.key, value: mergeValue(over.value, entry.value) }];
  });
  const added = own.entries.filter((entry) => !defaults.entries.some((other) => replaces(entry, other)));
  return { ...own, entries: [...inherited, ...added] };
}

function mergeValue(own: Node, under: Node): Node {
  if (own.kind === 'mapping' && under.kind === 'mapping' && !under.over) return mergeUnder(own, under, false);
  // What a template gives is known only when the step runs, so the two are merged then.
  return mayBeMapping(own) && mayBeMapping(under) ? { ...own, over: under } : own;
}

function mayBeMapping(node: Node): boolean {
  return node.kind === 'mapping' || (node.kind === 'scalar' && /^\{\{[^{}]*\}\}$/.test(node.text));
}
