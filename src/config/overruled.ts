import { type DiagnosticSink, note } from '../diagnostics/diagnostic.ts';
import type { MappingNode, Node } from '../suite/node.ts';
import { isJsonEqual } from '../values/equal.ts';
import { dataOf } from '../values/yaml/tree.ts';
import { OPTION_KEYS, OPTIONS, type SettingsSource } from './settings.ts';

// As in Venom, `.venomrc` beats what was given for this one run, which few expect. The notes show no value, since it
// may be a secret.

export type Level = 'environment' | 'venomrc' | 'flags';

export interface VariableSource {
  readonly level: Level;
  /** Names it in messages. */
  readonly label: string;
  readonly variables: MappingNode;
}

export function noteOverruledVariables(strongestFirst: readonly VariableSource[], report: DiagnosticSink): void {
  const winners = new Map<string, { source: VariableSource; value: Node }>();
  for (const source of strongestFirst) {
    const lost = new Map<VariableSource, string[]>();
    for (const { key, value } of source.variables.entries) {
      const winner = winners.get(key.text) ?? { source, value };
      winners.set(key.text, winner);
      if (!isUnexpected(winner.source.level, source.level) || isJsonEqual(dataOf(winner.value), dataOf(value)))
        continue;
      lost.set(winner.source, [...(lost.get(winner.source) ?? []), `"${key.text}"`]);
    }
    for (const [{ label }, names] of lost) {
      report(
        note(`${label} overrules ${names.join(', ')} of ${source.label}`, undefined, { help: '--var beats both' }),
      );
    }
  }
}

export function noteOverruledOptions(sources: Record<Level, SettingsSource>, report: DiagnosticSink): void {
  for (const key of OPTION_KEYS) {
    const [weak, strong] = [sources.environment.options[key], sources.venomrc.options[key]];
    if (weak === undefined || strong === undefined || sources.flags.options[key] !== undefined) continue;
    if (String(weak) === String(strong)) continue;
    report(note(`"${key}" in .venomrc overrules ${OPTIONS[key].variable}`, undefined, { help: 'a flag beats both' }));
  }
}

function isUnexpected(winner: Level, loser: Level): boolean {
  if (winner === 'environment') return loser === 'flags';
  return winner === 'venomrc' && loser !== 'venomrc';
}
