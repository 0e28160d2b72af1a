import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import type { StepContext } from '../../src/contract/executor.ts';

/** Gives a setting such as `application_key`, or empty text. */
export type Configuration = (section: string, name: string) => string;

/** The settings that all of OVH's clients read: `OVH_*` variables, and below them the `ovh.conf` files. */
export function readConfiguration({ env, cwd, readText }: StepContext): Configuration {
  const weakestFirst = ['/etc/ovh.conf', join(env.HOME ?? homedir(), '.ovh.conf'), join(cwd, 'ovh.conf')];
  const settings = new Map(weakestFirst.filter(existsSync).flatMap((path) => settingsIn(readText(path, 'type').text)));
  return (section, name) => env[`OVH_${name.toUpperCase()}`] || (settings.get(`${section} ${name}`) ?? '');
}

function settingsIn(text: string): [string, string][] {
  const settings: [string, string][] = [];
  let section = '';
  for (const line of text.split(/[\r\n]+/)) {
    section = /^\s*\[(.*?)\]/.exec(line)?.[1]?.trim() ?? section;
    const [, name, , value = ''] = /^\s*(\w+)\s*[=:]\s*(["']?)(.*?)\2\s*(?:\s[;#].*)?$/.exec(line) ?? [];
    if (name) settings.push([`${section} ${name}`, value]);
  }
  return settings;
}
