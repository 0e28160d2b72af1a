import { setFlagsFromString } from 'node:v8';

// Once a flag has changed, V8 refuses the compiled code that Node ships for its own modules.
// So a run sets its flags only when its step types have loaded theirs, or when it turns out to be large.

export function tuneForRunning(): void {
  // undici's HTTP parser is WebAssembly. Optimising it takes longer than most runs, and the process waits for that at exit.
  setFlagsFromString('--liftoff-only');
  // Left alone, V8 lets the heap of a long run grow to four times what is in use.
  setFlagsFromString('--heap-growing-percent=20');
}

export function tuneForChecking(): void {
  // Each guess at how long objects live throws optimised code away, which costs a check a fifth of its time.
  setFlagsFromString('--no-allocation-site-pretenuring');
}
