import { appendFileSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import type { Host } from '../contract/host.ts';
import { codeOf, describeFileError } from '../support/errors.ts';
import { installation, ownPath } from '../support/installation.ts';
import * as starter from './starter-files.ts';

export interface InitFlags {
  readonly url?: string;
  readonly openapi?: string;
}

type Schema = 'suite' | 'context' | 'executor' | 'venomrc';
type Warn = (text: string) => void;

/** `krait init`. */
export async function initProject(flags: InitFlags, host: Host, warn: Warn): Promise<boolean> {
  // A new context would change how the suites that are already there run.
  const hasSuites = isTaken('suites', host.cwd);
  if (hasSuites) host.write('Left suites as it is, since it exists\n');
  else await createSuites(flags, host, warn);

  if (flags.url === undefined && flags.openapi === undefined) create('first.yml', 'suite', starter.FIRST_SUITE, host);
  // The user's own .venomrc may send the reports anywhere.
  if (create('.venomrc', 'venomrc', starter.VENOMRC, host)) ignoreReports(host);
  // A generated suite writes data, and needs an address and credentials.
  const isGenerated = flags.openapi !== undefined && !hasSuites;
  const command = `${installation.isExecutable ? '' : 'npx '}krait run suites`;
  host.write(`\nNext: ${isGenerated ? 'set the vars of suites/api.yml, then ' : ''}${command}\n`);
  return true;
}

async function createSuites({ url, openapi }: InitFlags, host: Host, warn: Warn): Promise<void> {
  if (openapi === undefined) {
    create('suites/example.yml', 'suite', starter.EXAMPLE_SUITE, host);
    create('suites/_context.yml', 'context', url ? starter.serviceContext(url) : starter.MOCK_CONTEXT, host);
  } else {
    // The suite comes first, so that a document that cannot be read leaves no file behind.
    const { generateSuiteFile } = await import('./generate.ts');
    await generateSuiteFile(openapi, { output: 'suites/api.yml' }, host, warn);
    create('suites/_context.yml', 'context', starter.OPENAPI_CONTEXT, host);
  }
  create('suites/lib/wait-for.yml', 'executor', starter.WAIT_FOR, host);
}

/** Whether anything but an empty folder has this name. */
function isTaken(name: string, cwd: string): boolean {
  try {
    return readdirSync(join(cwd, name)).length > 0;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return false;
    throw new Error(`cannot write into ${name}: ${describeFileError(error)}`);
  }
}

/** Says whether the file is new. */
function create(name: string, schema: Schema, content: string, { cwd, write }: Host): boolean {
  const path = join(cwd, name);
  try {
    const schemaLine = `# yaml-language-server: $schema=${pathToSchemas(dirname(path), cwd)}/${schema}.json\n`;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, schemaLine + content, { flag: 'wx' });
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw new Error(`cannot write ${name}: ${describeFileError(error)}`);
    write(`Left ${name} as it is, since it exists\n`);
    return false;
  }
  write(`Wrote ${name}\n`);
  return true;
}

function ignoreReports({ cwd, write }: Host): void {
  const path = join(cwd, '.gitignore');
  try {
    const rules = existsSync(path) ? readFileSync(path, 'utf8') : '';
    if (/^\/?results\/?\s*$/m.test(rules)) return;
    const lineBreak = rules.includes('\r\n') ? '\r\n' : '\n';
    const isLineOpen = rules !== '' && !rules.endsWith('\n');
    appendFileSync(path, `${isLineOpen ? lineBreak : ''}/results/${lineBreak}`);
  } catch (error) {
    throw new Error(`cannot write .gitignore: ${describeFileError(error)}`);
  }
  write('Added /results/ to .gitignore\n');
}

/** The path through the project's own node_modules is the same for the whole team. */
function pathToSchemas(from: string, cwd: string): string {
  const installed = join(cwd, 'node_modules/krait-runner/schema');
  const folder = existsSync(installed) ? installed : provideSchemas(cwd);
  const path = relative(from, folder).replaceAll(sep, '/');
  return path.startsWith('../') ? path : `./${path}`;
}

/** The executable's own files do not last, so the project gets a copy. */
function provideSchemas(cwd: string): string {
  if (!installation.isExecutable) return ownPath('schema');
  const copy = join(cwd, '.krait/schema');
  cpSync(ownPath('schema'), copy, { recursive: true });
  return copy;
}
