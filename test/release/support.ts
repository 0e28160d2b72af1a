import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { Project, ROOT } from '../support/krait.ts';

export const RELEASED = join(import.meta.dirname, 'released');

export const readJson = (path: string) => JSON.parse(readFileSync(path, 'utf8'));

/** The names that the release made public, by kind. */
export const SURFACE = readJson(join(RELEASED, 'surface.json'));

/** A copy of a stored folder, with this build installed in it. */
export function copyOfReleased(folder: string): Project {
  const project = new Project({ 'package.json': '{"type": "module"}' });
  cpSync(join(RELEASED, folder), project.folder, { recursive: true });
  mkdirSync(project.path('node_modules'));
  symlinkSync(ROOT, project.path('node_modules/krait-runner'));
  symlinkSync(join(ROOT, 'node_modules/@types'), project.path('node_modules/@types'));
  return project;
}

export function missingFrom(present: Iterable<string>, promised: string[]): string[] {
  const known = new Set(present);
  return promised.filter((name) => !known.has(name));
}
