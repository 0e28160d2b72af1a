import type { Environment } from '../contract/host.ts';
import type { DiagnosticSink } from '../diagnostics/diagnostic.ts';
import { parseBoolean } from '../values/text.ts';
import { readGivenOptions } from './option.ts';
import { OPTIONS, type Options, type SettingsSource } from './settings.ts';

const VARIABLE_PREFIX = 'VENOM_VAR_';
const VARIABLE_FILES = 'VENOM_VAR_FROM_FILE';
/** Jenkins, TeamCity and Azure Pipelines may set no `CI`. */
const CI_VARIABLES = ['CI', 'JENKINS_URL', 'TEAMCITY_VERSION', 'TF_BUILD'];

export function readEnvironment(env: Environment, report: DiagnosticSink): SettingsSource {
  const named = Object.entries(env)
    .filter(([name]) => name.startsWith(VARIABLE_PREFIX) && name !== VARIABLE_FILES)
    .map(([name, value]) => `${name.slice(VARIABLE_PREFIX.length)}=${value}`);
  return {
    options: readOptions(env, report),
    assignments: [...wordsOf(env.VENOM_VAR), ...named].map((text) => ({ text })),
    variableFiles: wordsOf(env[VARIABLE_FILES]).map((text) => ({ text })),
    secrets: [],
  };
}

/** The variable which shows that this is a CI system, if it is one. `CI=false` overrules the others. */
export function ciVariableIn(env: Environment): string | undefined {
  const name = CI_VARIABLES.find((candidate) => env[candidate]);
  return name && !/^(?:0|false)$/i.test(env[name] ?? '') ? name : undefined;
}

/** `NO_COLOR` beats `IS_TTY`, which beats what the output really is. */
export function wantsColor(env: Environment, isTerminal: boolean): boolean {
  if (env.NO_COLOR) return false;
  return env.IS_TTY ? /^(?:true|1)$/i.test(env.IS_TTY) : isTerminal;
}

function readOptions(env: Environment, report: DiagnosticSink): Partial<Options> {
  const given = (key: keyof Options) => {
    const { variable, schema } = OPTIONS[key];
    const text = env[variable] || undefined;
    return schema.type === 'boolean' ? (parseBoolean(text ?? '') ?? text) : text;
  };
  return readGivenOptions(given, '(environment)', (key) => `${OPTIONS[key].variable}=`, report);
}

function wordsOf(text = ''): string[] {
  return text.split(' ').filter((word) => word !== '');
}
