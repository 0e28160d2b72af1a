// Runs the smoke cases as tests of node:test: `node examples/team/bridge.js`.
import { describe, it } from 'node:test';
import { registerTests } from 'krait-runner';

await registerTests({ describe, it }, { cwd: import.meta.dirname, tag: 'smoke' });
