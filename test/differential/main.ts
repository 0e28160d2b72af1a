// Compares Krait with a Venom binary: every operator and helper over a grid of values.
// Usage: npm run differential -- [path to venom]   (or set VENOM_BIN)
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { compareHelpers } from './helpers.ts';
import { KNOWN_DIFFERENCES } from './known.ts';
import { compareOperators } from './operators.ts';

const binary = process.argv[2] ?? process.env.VENOM_BIN;
if (!binary) {
  console.error('Give the path of a Venom binary as the argument, or in VENOM_BIN.');
  process.exit(2);
}

const venom = [resolve(binary)];
const krait = [process.execPath, resolve('dist/krait.cjs')];
const comparisons = [...compareOperators(venom, krait), ...compareHelpers(venom, krait)];
let unexplained = comparisons.filter((comparison) => comparison.venom !== comparison.krait);
console.log(`${comparisons.length} comparisons, ${comparisons.length - unexplained.length} alike\n`);

const page = readFileSync('docs/venom.md', 'utf8');
let isListed = true;
for (const [topic, explains] of KNOWN_DIFFERENCES) {
  const count = unexplained.filter(explains).length;
  unexplained = unexplained.filter((comparison) => !explains(comparison));
  const isOnPage = page.includes(`| ${topic} |`);
  isListed &&= isOnPage;
  console.log(`${String(count).padStart(6)}  ${topic}${isOnPage ? '' : '  (missing from docs/venom.md)'}`);
}

console.log(`${String(unexplained.length).padStart(6)}  unexplained`);
for (const { text, venom, krait } of unexplained) console.log(`\n${text}\n  Venom: ${venom}\n  Krait: ${krait}`);
process.exitCode = unexplained.length === 0 && isListed ? 0 : 1;
