/** Milliseconds on a clock that never jumps. `performance.now()` would load nine of Node's modules at the start. */
export function now(): number {
  const [seconds, nanoseconds] = process.hrtime();
  return seconds * 1000 + nanoseconds / 1e6;
}
