// Whatever is exported here is promised to every later release.
export type { JsonReport } from './report/json-shape.ts';
export { version } from './version.ts';
