import type { Environment } from '../contract/host.ts';
import type { DiagnosticSink } from '../diagnostics/diagnostic.ts';
import { readEnvironment } from './environment.ts';
import { readGivenOptions } from './option.ts';
import { readVenomrc } from './venomrc.ts';

type MinimumFlags = Readonly<Record<string, string | undefined>>;

/** The settings that `merge` shares with `run`. The files that other settings name need not be there. */
export function resolveMinimums(flags: MinimumFlags, cwd: string, env: Environment, report: DiagnosticSink) {
  const spell = (key: string) => `--${key.replace('_', '-')} `;
  const strongestFirst = [
    readGivenOptions((key) => flags[key], '(command line)', spell, report),
    readVenomrc(cwd, env, undefined, report).options,
    readEnvironment(env, report).options,
  ];
  const resolve = (key: 'min_coverage' | 'min_strength') => strongestFirst.flatMap((options) => options[key] ?? [])[0];
  return { minCoverage: resolve('min_coverage'), minStrength: resolve('min_strength') };
}
