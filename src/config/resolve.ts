import type { Environment } from '../contract/host.ts';
import { type DiagnosticSink, ignore, mistake } from '../diagnostics/diagnostic.ts';
import { parseData, readSource, refuseShape } from '../suite/files/read.ts';
import { type Entry, isNull, type MappingNode } from '../suite/node.ts';
import { readAssignments } from './assignment.ts';
import { withEnvFiles } from './env-file.ts';
import { readEnvironment } from './environment.ts';
import { type Level, noteOverruledOptions, noteOverruledVariables, type VariableSource } from './overruled.ts';
import { DEFAULTS, type Given, type Options, type Settings, type SettingsSource } from './settings.ts';
import { readVenomrc, type Venomrc } from './venomrc.ts';

/** Weakest first. */
const LEVELS = ['environment', 'venomrc', 'flags'] as const;
const LABELS = { environment: 'the environment', venomrc: '.venomrc', flags: '--var' };

type Sources = Record<Level, SettingsSource> & { readonly venomrc: Venomrc };

/** Flags beat `.venomrc`, which beats the environment. Any variable that is given by name beats the variable files. */
export function resolveSettings(
  flags: SettingsSource,
  cwd: string,
  real: Environment,
  report: DiagnosticSink,
): Settings {
  const venomrc = readVenomrc(cwd, real, flags.options.profile, report);
  // The files may set VENOM_* variables, so the environment is read again with them.
  const { env_file: envFiles, profile } = optionsOf([readEnvironment(real, ignore), venomrc, flags]);
  const env = withEnvFiles(real, envFiles, cwd, report);
  const sources = { environment: readEnvironment(env, report), venomrc, flags };
  const weakestFirst = LEVELS.map((level) => sources[level]);

  if (optionsOf(weakestFirst).profile !== profile) {
    report(mistake('VENOM_PROFILE cannot come from an env file, since a profile chooses those files'));
  }

  const strongestFirst = readVariables(sources, profile, cwd, report).reverse();
  noteOverruledOptions(sources, report);
  noteOverruledVariables(strongestFirst, report);
  const mappings = withoutReplaced(strongestFirst.map(({ variables }) => variables));
  return {
    ...optionsOf(weakestFirst),
    env,
    variables: mappings.filter(({ entries }) => entries.length > 0),
    secrets: weakestFirst.flatMap((source) => source.secrets),
  };
}

/** Gives them weakest first. A profile's files beat the named variables in the rest of `.venomrc`. */
function readVariables(sources: Sources, profileName: string, cwd: string, report: DiagnosticSink): VariableSource[] {
  const readFiles = (level: Level, files: readonly Given[]) =>
    files.flatMap((file) => {
      const variables = readVariableFile(file, cwd, report);
      const label = level === 'venomrc' ? `${file.text} (named in .venomrc)` : file.text;
      return variables ? [{ level, label, variables }] : [];
    });
  const readAssigned = (level: Level): VariableSource => {
    const { variables, assignments } = sources[level];
    return { level, label: LABELS[level], variables: variables ?? readAssignments(assignments, report) };
  };
  const { profile } = sources.venomrc;
  return [
    ...LEVELS.flatMap((level) => readFiles(level, sources[level].variableFiles)),
    readAssigned('environment'),
    readAssigned('venomrc'),
    ...readFiles('venomrc', profile.variableFiles),
    {
      level: 'venomrc',
      label: `the profile "${profileName}"`,
      variables: readAssignments(profile.assignments, report),
    },
    readAssigned('flags'),
  ];
}

function readVariableFile({ text: path, span }: Given, cwd: string, report: DiagnosticSink): MappingNode | undefined {
  const source = readSource(path, cwd, report, span);
  const root = source && parseData(source, report);
  if (!root || root.kind === 'mapping') return root;
  const help = /^[\w.-]+=/m.test(source.text) ? 'a file of NAME=value lines goes with --env-file' : undefined;
  if (!isNull(root)) refuseShape(root, 'a variable file must be a mapping', report, help);
  return undefined;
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
