import { type Dirent, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { decodeFile } from '../../files/encoding.ts';
import { readWhole } from '../../files/read.ts';

// The search only serves a note, so it gives up early.
const MAX_FOLDERS = 100;
const MAX_FILES = 100;
const MAX_FILE_BYTES = 1024 * 1024;
const HOLDS_NO_SUITES = /^(?:\..*|lib|node_modules)$/;
const CASES_KEY = /^["']?testcases["']?\s*:/im;

/** The nearest suite in the subfolders of `folder`, among the files that `isCandidate` accepts. */
export function findSuiteBeneath(
  folder: string,
  cwd: string,
  isCandidate: (path: string) => boolean,
): string | undefined {
  const files = filesInSubfolders(folder, cwd).filter(isCandidate).slice(0, MAX_FILES);
  return files.find((path) => looksLikeSuite(resolve(cwd, path)));
}

/** Level by level. Links are not followed. */
function filesInSubfolders(root: string, cwd: string): string[] {
  const folders = [root];
  const files: string[] = [];
  for (const folder of folders) {
    for (const entry of entriesIn(resolve(cwd, folder))) {
      const isEntered = entry.isDirectory() && !HOLDS_NO_SUITES.test(entry.name) && folders.length < MAX_FOLDERS;
      if (isEntered) folders.push(join(folder, entry.name));
      if (entry.isFile() && folder !== root) files.push(join(folder, entry.name));
    }
  }
  return files;
}

function entriesIn(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

function looksLikeSuite(file: string): boolean {
  try {
    return CASES_KEY.test(decodeFile(readWhole(file, MAX_FILE_BYTES)).text);
  } catch {
    return false;
  }
}
