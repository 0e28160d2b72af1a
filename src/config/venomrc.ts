import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Environment } from '../contract/host.ts';
import { type DiagnosticSink, mistake } from '../diagnostics/diagnostic.ts';
import { statOf } from '../files/glob.ts';
import { expectMapping, expectTexts, Fields } from '../suite/fields.ts';
import { readYaml } from '../suite/files/read.ts';
import { aboutUnparsedSource } from '../suite/files/unparsed.ts';
import type { Entry, MappingNode } from '../suite/node.ts';
import { didYouMean } from '../support/suggest.ts';
import { readOption } from './option.ts';
import { OPTION_KEYS, OPTIONS, type SettingsSource } from './settings.ts';

export const VENOMRC = '.venomrc';
const NO_SETTINGS: SettingsSource = { options: {}, assignments: [], variableFiles: [], secrets: [] };

/** The options and secrets include those of the chosen profile. Its variables lie above the others, and so stay apart. */
export interface Venomrc extends SettingsSource {
  readonly profile: Pick<SettingsSource, 'assignments' | 'variableFiles'>;
}

/** Reads the file in the working directory, or else the one in the home directory. `flag` is that of `--profile`. */
export function readVenomrc(cwd: string, env: Environment, flag: string | undefined, report: DiagnosticSink): Venomrc {
  const candidates = [VENOMRC, homeVenomrc(env)];
  const path = candidates.find((candidate) => statOf(resolve(cwd, candidate))?.isFile());
  const node = path === undefined ? undefined : expectMapping(readYaml(path, cwd, report), VENOMRC, report);
  const { base, profiles } = node ? readFile(node, report) : { base: NO_SETTINGS, profiles: new Map() };

  const name = flag ?? base.options.profile ?? env[OPTIONS.profile.variable] ?? '';
  if (name !== '' && !profiles.has(name)) report(unknownProfile(name, [...profiles.keys()], path));
  const profile: SettingsSource = profiles.get(name) ?? NO_SETTINGS;
  const options = { ...base.options, ...profile.options };
  return { ...base, options, secrets: [...base.secrets, ...profile.secrets], profile };
}

export function homeVenomrc(env: Environment): string {
  return join(env.HOME || homedir(), VENOMRC);
}

function readFile(node: MappingNode, report: DiagnosticSink) {
  const fields = new Fields(node);
  // The variables of a profile that is not chosen get no value, by which they could be hidden.
  const reportProfile = aboutUnparsedSource(node.source, report);
  const entries = expectMapping(fields.take('profiles'), 'profiles', reportProfile)?.entries ?? [];
  const base = readSettings(node, fields, VENOMRC, report);
  return { base, profiles: new Map(entries.map((entry) => [entry.key.text, readProfile(entry, reportProfile)])) };
}

function readProfile({ key, value }: Entry, report: DiagnosticSink): SettingsSource {
  const label = `the profile "${key.text}"`;
  const node = expectMapping(value, label, report);
  if (!node) return NO_SETTINGS;
  const profile = readSettings(node, new Fields(node), label, report);
  if (profile.options.profile !== undefined) report(mistake(`${label} cannot choose another profile`, key));
  return profile;
}

function readSettings(node: MappingNode, fields: Fields, label: string, report: DiagnosticSink): SettingsSource {
  const options = OPTION_KEYS.flatMap((key) => {
    const value = fields.take(key);
    return value ? readOption(key, value, key, report) : [];
  });
  // A variable that is written wrongly gets no value, by which it could be hidden.
  const reportVariable = aboutUnparsedSource(node.source, report);
  const source: SettingsSource = {
    options: Object.fromEntries(options),
    assignments: expectTexts(fields.take('variables'), 'variables', 'text such as name=value', reportVariable),
    variableFiles: expectTexts(fields.take('variables_files'), 'variables_files', 'a path', report),
    secrets: expectTexts(fields.take('secrets'), 'secrets', 'the name of a variable', report).map(({ text }) => text),
  };
  fields.warnOfUnknown(label, report);
  return source;
}

function unknownProfile(name: string, known: readonly string[], path: string | undefined) {
  const message = `unknown profile "${name}"`;
  if (path === undefined)
    return mistake(message, undefined, { help: `there is no ${VENOMRC} in this folder or at home` });
  const help = didYouMean(name, known) ?? `${path} has ${known.join(', ') || 'no "profiles"'}`;
  return mistake(message, undefined, { help });
}
