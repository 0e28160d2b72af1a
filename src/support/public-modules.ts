/** What users' modules may import, and its file in `dist`. The longer name is first, for those that match by prefix. */
export const PUBLIC_MODULES: ReadonlyMap<string, string> = new Map([
  ['krait-runner/middleware', 'middleware.js'],
  ['krait-runner', 'index.js'],
]);
