import type { Command } from 'commander';
import { readGivenOptions } from '../config/option.ts';
import { camelCaseOf, type SettingsSource } from '../config/settings.ts';
import { ignore, throwingSink } from '../diagnostics/diagnostic.ts';

export interface Flags {
  readonly var?: string[];
  readonly varFromFile?: string[];
  readonly verbose?: number;
  /** The settings, which `readGivenOptions` checks. */
  readonly [setting: string]: unknown;
}

export const append = (value: string, earlier: string[] = []) => [...earlier, value];

/** The flags of every command that loads suites. */
export function addLoadingOptions(command: Command): Command {
  return command
    .option('--var <name=value>', 'set a variable; repeatable', append)
    .option('--var-from-file <file>', 'read variables from a YAML file; repeatable', append)
    .option('--profile <name>', 'lay this profile of .venomrc over the rest of that file')
    .option('--env-file <file>', 'read environment variables from a file; repeatable', append)
    .option('--lib-dir <folders>', 'more folders with user executors and plugins, separated as in PATH')
    .option('--strict', 'make every warning a failure')
    .option('--foreign-templates', 'leave unknown templates to another program, without a warning');
}

export function settingsFrom(flags: Flags): SettingsSource {
  const given = (key: string) => flags[camelCaseOf(key)] ?? (key === 'verbosity' ? flags.verbose : undefined);
  const spell = (key: string) => `--${key.replaceAll('_', '-')} `;
  const files = (flags.varFromFile ?? []).flatMap((list) => list.split(',')).filter((path) => path !== '');
  return {
    options: readGivenOptions(given, '(command line)', spell, throwingSink(ignore)),
    assignments: (flags.var ?? []).filter((text) => text !== '').map((text) => ({ text })),
    variableFiles: files.map((text) => ({ text })),
    secrets: [],
  };
}
