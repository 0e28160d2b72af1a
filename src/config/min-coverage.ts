import type { Environment } from '../contract/host.ts';
import type { DiagnosticSink } from '../diagnostics/diagnostic.ts';
import { readEnvironment } from './environment.ts';
import { readGivenOptions } from './option.ts';
import { readVenomrc } from './venomrc.ts';

/** The one setting that `merge` shares with `run`. The files that other settings name need not be there. */
export function resolveMinCoverage(flag: string | undefined, cwd: string, env: Environment, report: DiagnosticSink) {
  const given = (key: string) => (key === 'min_coverage' ? flag : undefined);
  const strongestFirst = [
    readGivenOptions(given, '(command line)', () => '--min-coverage ', report),
    readVenomrc(cwd, env, undefined, report).options,
    readEnvironment(env, report).options,
  ];
  return strongestFirst.flatMap((options) => options.min_coverage ?? [])[0];
}
