import type { Report } from '../diagnostics/diagnostic.ts';
import { mappingAt } from '../suite/fields.ts';
import { readYaml } from '../suite/read.ts';
import { readAssignments } from './assignment.ts';
import { readEnvironment } from './environment.ts';
import { DEFAULTS, type Environment, type Settings, type SettingsSource } from './settings.ts';
import { readVenomrc } from './venomrc.ts';

/** Flags beat `.venomrc`, which beats the environment. Any variable that is given by name beats the variable files. */
export function resolveSettings(flags: SettingsSource, cwd: string, env: Environment, report: Report): Settings {
  const weakestFirst = [readEnvironment(env, report), readVenomrc(cwd, env, report) ?? [], flags].flat();

  const files = weakestFirst
    .flatMap((source) => source.variableFiles)
    .flatMap(({ text, span }) => mappingAt(readYaml(text, cwd, report, span), 'a variable file', report) ?? []);
  const assigned = weakestFirst.map((source) => readAssignments(source.assignments, report));
  return {
    ...weakestFirst.reduce((options, source) => Object.assign(options, source.options), { ...DEFAULTS }),
    variables: [...files, ...assigned].filter(({ entries }) => entries.length > 0).reverse(),
    secrets: weakestFirst.flatMap((source) => source.secrets),
  };
}
