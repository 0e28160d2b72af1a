import type { Environment } from '../contract/host.ts';
import { type DiagnosticSink, ignore } from '../diagnostics/diagnostic.ts';
import { parseData, readSource, refuseShape } from '../suite/files/read.ts';
import { type Entry, isNull, type MappingNode } from '../suite/node.ts';
import { readAssignments } from './assignment.ts';
import { withEnvFiles } from './env-file.ts';
import { readEnvironment } from './environment.ts';
import { type Level, noteOverruledOptions, noteOverruledVariables, type VariableSource } from './overruled.ts';
import { DEFAULTS, type Given, type Options, type Settings, type SettingsSource } from './settings.ts';
import { readVenomrc } from './venomrc.ts';

/** Weakest first. */
const LEVELS = ['environment', 'venomrc', 'flags'] as const;
const LABELS = { environment: 'the environment', venomrc: '.venomrc', flags: '--var' };
const NO_SETTINGS: SettingsSource = { options: {}, assignments: [], variableFiles: [], secrets: [] };

/** Flags beat `.venomrc`, which beats the environment. Any variable that is given by name beats the variable files. */
export function resolveSettings(
  flags: SettingsSource,
  cwd: string,
  real: Environment,
  report: DiagnosticSink,
): Settings {
  const venomrc = readVenomrc(cwd, real, report) ?? NO_SETTINGS;
  // The files may set VENOM_* variables, so the environment is read again with them.
  const { env_file: envFiles } = optionsOf([readEnvironment(real, ignore), venomrc, flags]);
  const env = withEnvFiles(real, envFiles, cwd, report);
  const sources = { environment: readEnvironment(env, report), venomrc, flags };
  const weakestFirst = LEVELS.map((level) => sources[level]);

  const strongestFirst = readVariables(sources, cwd, report).reverse();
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

/** Gives them weakest first. */
function readVariables(sources: Record<Level, SettingsSource>, cwd: string, report: DiagnosticSink): VariableSource[] {
  const files = LEVELS.flatMap((level) =>
    sources[level].variableFiles.flatMap(({ text, span }) => {
      const variables = readVariableFile({ text, span }, cwd, report);
      return variables ? [{ level, label: level === 'venomrc' ? `${text} (named in .venomrc)` : text, variables }] : [];
    }),
  );
  const assigned = LEVELS.map((level) => {
    const { variables, assignments } = sources[level];
    return { level, label: LABELS[level], variables: variables ?? readAssignments(assignments, report) };
  });
  return [...files, ...assigned];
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
