// Runs a suite that is built in code against an app instance: `node examples/team/library.js`.
import { run } from 'krait-runner';
import { createApp } from './guestbook.js';

const steps = [{ type: 'http', url: '/about', assertions: ['$.name ShouldEqual Guestbook'] }];
const report = await run({ app: createApp(), suites: [{ testcases: [{ name: 'describes itself', steps }] }] });
console.log(report.status);
process.exitCode = report.status === 'PASS' ? 0 : 1;
