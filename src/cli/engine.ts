import { setFlagsFromString } from 'node:v8';
import type { PreparedRun } from '../commands/prepare.ts';

// Once a flag has changed, V8 refuses the code that it compiled before, in Node's own modules and in the compile cache.
// So a run sets its flags only when its step types have loaded theirs, or when it turns out to be large.

export function tuneForRunning(): void {
  // undici's HTTP parser is WebAssembly. Optimising it takes longer than most runs, and the process waits for that at exit.
  setUntilExit('--no-wasm-dynamic-tiering', '--wasm-dynamic-tiering');
  setUntilExit('--no-wasm-tier-up', '--wasm-tier-up');
  // Left alone, V8 lets the heap of a long run grow to four times what is in use.
  setUntilExit('--heap-growing-percent=20', '--heap-growing-percent=0');
}

/** Up to this many cases, V8 spends more on optimising the runner than it gets back. At 10,000 it is the other way. */
const FEW_CASES = 2000;

/** Has V8 optimise only code that is ten times as hot as usual. That saves a quarter of 1,000 exec steps. */
export function tuneForSize({ selected, settings }: PreparedRun): void {
  // Strength judges each step many times, which makes even a few cases hot.
  if (settings.strength || settings.min_strength !== undefined) return;
  const count = selected.reduce((sum, { cases }) => sum + cases.length, 0);
  // Later versions have no such flag, and a quicker compiler for code that is only warm.
  const hasBudget = process.versions.v8.startsWith('11.');
  if (hasBudget && count <= FEW_CASES) setUntilExit('--interrupt-budget=675840', '--interrupt-budget=67584');
}

export function tuneForChecking(): void {
  // Each guess at how long objects live throws optimised code away, which costs a check a fifth of its time.
  setUntilExit('--no-allocation-site-pretenuring', '--allocation-site-pretenuring');
}

/** The compile cache is written at the exit, and must bear the flags that the next run starts with. */
function setUntilExit(flag: string, byDefault: string): void {
  setFlagsFromString(flag);
  process.prependListener('exit', () => setFlagsFromString(byDefault));
}
