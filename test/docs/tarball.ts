import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { assertHolds, Project, ROOT } from '../support/krait.ts';
import { runInShell } from './support.ts';

/**
 * A project with the tarball that these install lines name. `npm install` would ask a registry, so the tarball is
 * unpacked here, and gets its command and its declared dependencies as links.
 */
export async function installedFromTarball(lines: string): Promise<Project> {
  const project = new Project({ 'package.json': '{}', '.npmrc': 'offline=true\nupdate-notifier=false\n' });
  const packed = await runInShell(project, `npm pack --silent --ignore-scripts "${ROOT}"`);
  const tarball = packed.trim().split('\n').at(-1);
  assertHolds(lines, 'npm pack', `/${tarball}`);

  const folder = project.path('node_modules/krait-runner');
  await runInShell(project, `mkdir -p "${folder}"; tar -xzf ${tarball} -C "${folder}" --strip-components=1`);
  const link = (target: string, name: string) => {
    mkdirSync(dirname(project.path(`node_modules/${name}`)), { recursive: true });
    symlinkSync(target, project.path(`node_modules/${name}`));
  };
  const { bin, dependencies = {} } = JSON.parse(project.read('node_modules/krait-runner/package.json'));
  link(join(folder, bin.krait), '.bin/krait');
  for (const name of Object.keys(dependencies)) link(join(ROOT, 'node_modules', name), name);
  return project;
}
