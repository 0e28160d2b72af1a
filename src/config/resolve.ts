import type { Environment } from '../contract/host.ts';
import { type DiagnosticSink, ignore } from '../diagnostics/diagnostic.ts';
import { expectMapping } from '../suite/fields.ts';
import { readYaml } from '../suite/files/read.ts';
import type { Entry, MappingNode } from '../suite/node.ts';
import { readAssignments } from './assignment.ts';
import { withEnvFiles } from './env-file.ts';
import { readEnvironment } from './environment.ts';
import { DEFAULTS, type Options, type Settings, type SettingsSource } from './settings.ts';
import { readVenomrc } from './venomrc.ts';

/** Flags beat `.venomrc`, which beats the environment. Any variable that is given by name beats the variable files. */
export function resolveSettings(
  flags: SettingsSource,
  cwd: string,
  real: Environment,
  report: DiagnosticSink,
): Settings {
  const aboveEnvironment = [readVenomrc(cwd, real, report) ?? [], flags].flat();
  // The files may set VENOM_* variables, so the environment is read again with them.
  const { env_file: envFiles } = optionsOf([readEnvironment(real, ignore), ...aboveEnvironment]);
  const env = withEnvFiles(real, envFiles, cwd, report);
  const weakestFirst = [readEnvironment(env, report), ...aboveEnvironment];

  const files = weakestFirst
    .flatMap((source) => source.variableFiles)
    .flatMap(({ text, span }) => expectMapping(readYaml(text, cwd, report, span), 'a variable file', report) ?? []);
  const assigned = weakestFirst.map((source) => source.variables ?? readAssignments(source.assignments, report));
  return {
    ...optionsOf(weakestFirst),
    env,
    variables: withoutReplaced([...files, ...assigned].reverse()).filter(({ entries }) => entries.length > 0),
    secrets: weakestFirst.flatMap((source) => source.secrets),
  };
}

/** As in Venom, a list or a mapping replaces a weaker one whole. Else a path would still find the parts it lacks. */
function withoutReplaced(strongestFirst: readonly MappingNode[]): MappingNode[] {
  const taken = new Set<string>();
  const isCollection = ({ value }: Entry) => value.kind !== 'scalar';
  return strongestFirst.map((source) => {
    const entries = source.entries.filter((entry) => !(isCollection(entry) && taken.has(entry.key.text)));
    for (const { key } of entries.filter(isCollection)) taken.add(key.text);
    return { ...source, entries };
  });
}

function optionsOf(weakestFirst: readonly SettingsSource[]): Options {
  return Object.assign({}, DEFAULTS, ...weakestFirst.map((source) => source.options));
}
