import type { DiagnosticSink } from '../diagnostics/diagnostic.ts';
import { expectMapping, Fields } from './fields.ts';
import { type Entry, isNull, type MappingNode, type Node } from './node.ts';

/** What `defaults` say of one step type. */
interface TypeDefaults {
  /** Where the type was named. */
  readonly key: Entry['key'];
  readonly keys: MappingNode;
  /** How many files have given defaults for the type. */
  readonly depth: number;
  /** The assertions of each file, outermost first. They add up, where other keys replace each other. */
  readonly assertions: readonly Node[];
}

export type Defaults = ReadonlyMap<string, TypeDefaults>;

export const NO_DEFAULTS: Defaults = new Map();

export const STEP_DEPTH = Number.POSITIVE_INFINITY;

const depths = new WeakMap<Node, number>();
const ownParts = new WeakMap<Node, Node>();

/** How near to a step a key was written: 1 in the outermost `defaults`, and `STEP_DEPTH` in the step itself. */
export function depthOf(key: Entry['key']): number {
  return depths.get(key) ?? STEP_DEPTH;
}

/** A value as it was written, without what `defaults` have added to it. */
export function withoutDefaults(node: Node): Node {
  return ownParts.get(node) ?? node;
}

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
    const depth = (inherited?.depth ?? 0) + 1;
    recordDepth(own, depth);
    defaults.set(key.text, {
      key,
      depth,
      keys: inherited ? mergeUnder(own, inherited.keys) : own,
      assertions: isCleared ? [] : [...(inherited?.assertions ?? []), ...(assertions ? [assertions.value] : [])],
    });
  }
  return defaults;
}

function recordDepth({ entries }: MappingNode, depth: number): void {
  for (const { key, value } of entries) {
    depths.set(key, depth);
    if (value.kind === 'mapping') recordDepth(value, depth);
  }
}

/** Lays `own` over `defaults`. A step's keys match in any letter case; nested keys are data, and match exactly unless null. */
export function mergeUnder(own: MappingNode, defaults: MappingNode, isTop = true): MappingNode {
  const replaces = ({ key, value }: Entry, other: Entry) =>
    key.text === other.key.text ||
    ((isTop || isNull(value)) && key.text.toLowerCase() === other.key.text.toLowerCase());

  const inherited = defaults.entries.flatMap((entry) => {
    const over = own.entries.find((candidate) => replaces(candidate, entry));
    if (!over) return [entry];
    if (isNull(over.value)) return [];
    const value = mergeValue(over.value, entry.value);
    ownParts.set(value, over.value);
    return [{ key: over.key, value }];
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
