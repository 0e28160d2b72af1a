import { setFlagsFromString } from 'node:v8';
import type { PreparedRun } from '../commands/prepare.ts';
import { measuresStrength } from '../config/settings.ts';

// Once a flag has changed, V8 refuses the code that it compiled before, in Node's own modules and in the compile cache.
// So a run sets most flags only when its step types have loaded theirs, or when it turns out to be large.

/** Up to this many cases, V8 spends more on optimising than it gets back. At 10,000 it is the other way. */
const FEW_CASES = 2000;

/** How much of a function must run before V8 optimises it: ten times the default, and the default. */
const ONLY_HOT_CODE = '--interrupt-budget=675840';
const WARM_CODE_TOO = '--interrupt-budget=67584';
/** Later versions of V8 have no such flag. */
const HAS_BUDGET = process.versions.v8.startsWith('11.');

const flagsSet = new Set<string>();

/** Left alone, V8 lets the heap of a long run grow to four times what is in use. */
export function keepHeapSmall(): void {
  setUntilExit('--heap-growing-percent=20', '--heap-growing-percent=0');
}

/** undici's HTTP parser is WebAssembly. Optimising it takes longer than most runs, and the process waits for that at exit. */
export function leaveWasmUnoptimised(): void {
  setUntilExit('--no-wasm-dynamic-tiering', '--wasm-dynamic-tiering');
  setUntilExit('--no-wasm-tier-up', '--wasm-tier-up');
}

/** Optimising less saves about a quarter of 1,000 exec steps, and half of that only if it starts before the loading. */
export function tuneForLoading(): void {
  if (HAS_BUDGET) setUntilExit(ONLY_HOT_CODE, WARM_CODE_TOO);
}

export function tuneForRunning({ selected, settings }: PreparedRun): void {
  const isLarge = selected.reduce((count, { cases }) => count + cases.length, 0) > FEW_CASES;
  // Strength judges each step many times, which makes even a few cases hot.
  if (isLarge || measuresStrength(settings)) optimiseAsUsual();
  if (!isLarge) leaveWasmUnoptimised();
  keepHeapSmall();
}

export function tuneForLargePlan(): void {
  optimiseAsUsual();
  keepHeapSmall();
}

function optimiseAsUsual(): void {
  if (flagsSet.has(ONLY_HOT_CODE)) setUntilExit(WARM_CODE_TOO, ONLY_HOT_CODE);
}

export function tuneForChecking(): void {
  // Each guess at how long objects live throws optimised code away, which costs a check a fifth of its time.
  setUntilExit('--no-allocation-site-pretenuring', '--allocation-site-pretenuring');
}

/** The compile cache is written at the exit, and must bear the flags that the next run starts with. */
function setUntilExit(flag: string, before: string): void {
  if (flagsSet.has(flag)) return;
  flagsSet.add(flag);
  setFlagsFromString(flag);
  process.prependListener('exit', () => setFlagsFromString(before));
}
