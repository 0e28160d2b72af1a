/** Milliseconds on a clock that never jumps. `performance.now()` would load nine of Node's modules at the start. */
export function now(): number {
  return process.uptime() * 1000;
}
