// Checks that imports between folders run one way, and that no folder is crowded. Biome finds circles between files.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

/** Lowest first. A folder imports only from the rows above its own, so two in one row do not import each other. */
const LAYERS = [
  ['src/support'],
  ['src/files'],
  ['src/values'],
  ['src/diagnostics'],
  ['src/contract'],
  ['src/net'],
  ['src/template'],
  ['src/openapi'],
  ['src/mock'],
  ['assertions', 'executors'],
  ['src/plugins'],
  ['src/suite'],
  ['src/config'],
  ['src/run', 'src/report'],
  ['src/check', 'src/strength'],
  ['src/editor'],
  ['src/commands'],
  ['src/watch'],
  ['src/library'],
  ['src/cli'],
  ['src/index.ts', 'src/boot'],
];

/** Operators and step types know nothing of the runner. They import only these, and step types `executors/shared`. */
const BASICS = ['src/contract', 'src/values', 'src/net', 'src/files', 'src/support'];

/** What a step type imports beyond that. */
const EXTRAS = {
  'executors/http': ['src/openapi', 'src/mock'],
  'executors/mock': ['src/openapi', 'src/mock'],
  'executors/calls': ['src/openapi', 'src/mock'],
  'executors/dbfixtures': ['executors/sql'],
  'executors/ovhapi': ['executors/http'],
  'executors/websocket': ['executors/http'],
};

const MOST_FILES_IN_A_FOLDER = 22;

const SOURCE_FOLDERS = ['src', 'executors', 'assertions'];
const RELATIVE_IMPORT = /\b(?:from |import |import\(\s*)'(\.[^']*)'/g;

/** The unit that the rules speak of: a folder of `src`, a step type, or `assertions`. */
function partOf(path) {
  const [top, name] = path.split('/');
  return top === 'assertions' || name === undefined ? top : `${top}/${name}`;
}

const isInExecutors = (path) => path.startsWith('executors/');
const isInSrc = (path) => path.startsWith('src/');

function layerOf(part) {
  return LAYERS.findIndex((row) => row.includes(isInExecutors(part) ? 'executors' : part));
}

/** Says why `file` must not import `target`, if it must not. */
function objectionTo(file, target) {
  const [from, to] = [partOf(file), partOf(target)];
  if (from === to || to === 'package.json') return undefined;
  if (layerOf(to) === -1) return `${to} is in no layer`;
  if (!isInSrc(from)) return objectionOutsideSrc(from, to);
  if (layerOf(to) >= layerOf(from)) return `${to} is not in a lower layer than ${from}`;
  const index = `${target.split('/')[0]}/index.ts`;
  return isInSrc(to) || target === index ? undefined : `src goes through ${index}`;
}

function objectionOutsideSrc(from, to) {
  if (from === 'executors/index.ts' && isInExecutors(to)) return undefined;
  const allowed = isInExecutors(from) ? [...BASICS, 'executors/shared', ...(EXTRAS[from] ?? [])] : BASICS;
  return allowed.includes(to) ? undefined : `${from} imports only ${allowed.join(', ')}`;
}

function checkImports(file) {
  if (layerOf(partOf(file)) === -1) return [`${file}: ${partOf(file)} is in no layer`];
  const text = readFileSync(file, 'utf8');
  return [...text.matchAll(RELATIVE_IMPORT)].flatMap((match) => {
    const target = posix.join(posix.dirname(file), match[1]);
    const objection = objectionTo(file, target);
    if (!objection) return [];
    const line = text.slice(0, match.index).split('\n').length;
    return [`${file}:${line}: imports ${target}, but ${objection}`];
  });
}

function checkSize({ folder, files }) {
  if (files.length <= MOST_FILES_IN_A_FOLDER) return [];
  return [`${folder}: has ${files.length} files side by side, and the most is ${MOST_FILES_IN_A_FOLDER}`];
}

/** A folder and all below it, each with the paths of its own files. */
function listFolders(folder) {
  const entries = readdirSync(folder, { withFileTypes: true });
  const pathOf = ({ name }) => `${folder}/${name}`;
  const files = entries.filter((entry) => entry.isFile()).map(pathOf);
  const subfolders = entries.filter((entry) => entry.isDirectory()).map(pathOf);
  return [{ folder, files }, ...subfolders.flatMap(listFolders)];
}

const sourceFolders = SOURCE_FOLDERS.flatMap(listFolders);
const sourceFiles = sourceFolders.flatMap(({ files }) => files).filter((file) => file.endsWith('.ts'));
const problems = [
  ...sourceFiles.flatMap(checkImports),
  ...[...sourceFolders, ...listFolders('test')].flatMap(checkSize),
];
if (problems.length > 0) {
  console.error(`${problems.join('\n')}\n\nThe rules of the layout are in scripts/layout.js.`);
  process.exitCode = 1;
}
