import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Environment } from '../contract/host.ts';
import type { DiagnosticSink } from '../diagnostics/diagnostic.ts';
import { statOf } from '../files/glob.ts';
import { expectMapping, expectTexts, Fields } from '../suite/fields.ts';
import { readYaml } from '../suite/files/read.ts';
import { aboutUnparsedSource } from '../suite/files/unparsed.ts';
import { readOption } from './option.ts';
import { OPTION_KEYS, type SettingsSource } from './settings.ts';

const FILE_NAME = '.venomrc';

/** Reads the file in the working directory, or else the one in the home directory. */
export function readVenomrc(cwd: string, env: Environment, report: DiagnosticSink): SettingsSource | undefined {
  const candidates = [FILE_NAME, join(env.HOME || homedir(), FILE_NAME)];
  const path = candidates.find((candidate) => statOf(resolve(cwd, candidate))?.isFile());
  const node = path === undefined ? undefined : expectMapping(readYaml(path, cwd, report), FILE_NAME, report);
  if (!node) return undefined;

  const fields = new Fields(node);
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
  fields.warnOfUnknown(FILE_NAME, report);
  return source;
}
