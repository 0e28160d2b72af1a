import { existsSync, writeFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import type { Host } from '../contract/host.ts';
import { codeOf, describeFileError } from '../support/errors.ts';
import { asCommand } from './process-host.ts';

const SUITE = `name: First suite
vars:
  name: Ada

testcases:
  - name: greets
    steps:
      - script: echo "Hello {{.name}}"
        assertions:
          - result.systemout ShouldEqual Hello Ada

  # Runs once you name your service: krait run --var api=http://localhost:3000
  - name: answers
    when: [api ShouldNotBeEmpty]
    steps:
      - type: http
        url: "{{.api}}/"
        assertions:
          - result.statuscode ShouldMatchStatus 2xx
`;

const VENOMRC = `# Settings for every run in this folder. Flags beat them.
output_dir: results
html_report: true
`;

export function addInitCommand(program: Command): void {
  program
    .command('init')
    .description('write a first suite and a .venomrc, unless they exist')
    .action(() => asCommand(async (host) => init(host)));
}

function init({ cwd, write }: Host): boolean {
  const schemaLine = (name: string) => `# yaml-language-server: $schema=${schemaFolder(cwd)}/${name}.json\n`;
  const files = { 'first.yml': schemaLine('suite') + SUITE, '.venomrc': schemaLine('venomrc') + VENOMRC };
  for (const [name, content] of Object.entries(files)) {
    write(create(name, content, cwd) ? `Wrote ${name}\n` : `Left ${name} as it is, since it exists\n`);
  }
  write('\nNext: npx krait run\n');
  return true;
}

function create(name: string, content: string, cwd: string): boolean {
  try {
    writeFileSync(join(cwd, name), content, { flag: 'wx' });
    return true;
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw new Error(`cannot write ${name}: ${describeFileError(error)}`);
  }
}

/** The path through the project's own node_modules is the same for the whole team. */
function schemaFolder(cwd: string): string {
  const installed = './node_modules/krait-runner/schema';
  if (existsSync(join(cwd, installed))) return installed;
  // The build puts this file into dist/krait.js.
  const path = relative(cwd, fileURLToPath(new URL('../schema', import.meta.url))).replaceAll(sep, '/');
  return path.startsWith('.') ? path : `./${path}`;
}
