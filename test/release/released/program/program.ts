import assert from 'node:assert/strict';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { type JsonCoverage, type JsonReport, type RunOptions, registerTests, run, version } from 'krait-runner';
import { type RecordCallsOptions, recordCalls } from 'krait-runner/middleware';

const recording: RecordCallsOptions = { service: 'shop', collector: undefined, token: undefined };
const middleware = recordCalls(recording);
const statusesIn = (report: JsonReport) =>
  report.test_suites.flatMap(({ testcases }) => testcases.map(({ name, status }) => `${name} ${status}`));

let output = '';
const options: RunOptions = {
  cwd: import.meta.dirname,
  env: { CURRENCY: 'EUR' },
  paths: ['till.yml'],
  suites: [
    {
      testcases: [
        { name: 'greets', steps: [{ type: 'http', url: '/{{.user}}', assertions: ['result.body ShouldGreet ada'] }] },
      ],
    },
  ],
  app: (request: IncomingMessage, response: ServerResponse) =>
    middleware(request, response, () => response.end(`hello ${request.url}`)),
  plugins: [{ assertions: { ShouldGreet: (body: string, name: string) => body === `hello /${name}` } }],
  vars: { user: 'ada' },
  write: (text) => {
    output += text;
  },
};

const report = await run(options);
assert.deepEqual(statusesIn(report), ['even PASS', 'free PASS', 'odd FAIL', 'greets PASS']);
assert.match(output, /final status: FAIL/);
const coverage: JsonCoverage | undefined = report.coverage;
assert.equal(coverage, undefined);

const interrupted = await run({ ...options, signal: AbortSignal.abort() });
assert.equal(interrupted.interrupted, true);

const registered: string[] = [];
const it = Object.assign((name: string) => registered.push(name), { skip: () => {} });
await registerTests({ describe: (_name: string, body: () => void) => body(), it }, options);
assert.deepEqual(registered, ['even', 'free', 'odd', 'greets']);

assert.match(version, /^\d+\.\d+\.\d+/);
console.log('the program ran to its end');
