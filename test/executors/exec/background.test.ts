import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { test } from 'node:test';
import { assertHolds, isRunning, Project, stepsFail, stepsPass } from '../../support/krait.ts';
import { closedPort, serveEcho } from '../../support/servers.ts';

const SERVER = {
  'server.cjs': `
    const [port, name] = process.argv.slice(2);
    require('fs').writeFileSync(name, String(process.pid));
    process.on('SIGTERM', () => { require('fs').appendFileSync('log', name + ' '); process.exit(); });
    let asked = 0;
    const server = require('http').createServer((_, response) => response.writeHead(++asked < 3 ? 503 : 200).end());
    setTimeout(() => server.listen(port, '127.0.0.1', () => console.log('Ready (dev)')), 200);
  `,
};
const service = (port: number, name: string, ready: string) =>
  `{script: "node server.cjs ${port} ${name}; true", background: true, ready: ${ready}}`;

test('a service is waited for, and stopped when what started it ends', async () => {
  const [a, b, c] = [await closedPort(), await closedPort(), await closedPort()];
  const reaches = (port: number) =>
    `{type: http, url: "http://127.0.0.1:${port}", assertions: [result.statuscode ShouldExist]}`;
  const { project } = await new Project({
    ...SERVER,
    '_context.yml': `before: [${service(a, 'context', `{url: "http://127.0.0.1:${a}"}`)}]\n`,
    's.yml': `
      before: [${service(b, 'suite', `{port: ${b}}`)}]
      after: [${reaches(b)}]
      testcases:
      - steps: [${service(c, 'case', '{log: Ready (dev)}')}, ${reaches(c)}, {type: http, url: "http://127.0.0.1:${a}"}]
      - steps: [${service(c, 'again', '{log: "^Re.*\\\\)$"}')}, ${reaches(c)}]
    `,
  }).passes(['--strict']);
  assert.equal(project.read('log'), 'case again suite context ');
  assert.deepEqual(
    ['case', 'suite', 'context'].filter((name) => isRunning(Number(project.read(name)))),
    [],
  );
});

test('a service that dies or never gets ready fails the step with the end of its output', async () => {
  const { stdout, project } = await stepsFail(`
    - {script: "seq 100; echo no config >&2; exit 3", background: true, ready: {log: never}}
    - {script: "echo $$ > pid; echo starting; sleep 60", background: true, ready: {port: ${await closedPort()}}, timeout: 1}
    - {command: [no-such-program], background: true}
  `);
  assertHolds(
    stdout,
    'the service has ended: exit status 3',
    'no config',
    'timed out after 1 s',
    'nothing listens on port',
    'starting',
    'cannot start no-such-program',
  );
  assert.doesNotMatch(stdout, /^\s+50$/m);
  assert.ok(!isRunning(Number(project.read('pid'))));
});

test('a service that ignores SIGTERM, or was put in the background by its script, is killed', async () => {
  const { project } = await stepsPass(`
    - script: (trap '' TERM; echo up; while true; do sleep 1; done) & echo $! > pid
      background: true
      ready: {log: up}
  `);
  assert.ok(!isRunning(Number(project.read('pid'))));
});

test('what already answers is not taken for the service', async (t) => {
  const { port } = await serveEcho(t);
  const { stdout } = await stepsFail(
    `- {script: sleep 60, background: true, ready: {port: ${port}}}\n- {script: a, ready: {log: a}}\n`,
  );
  assertHolds(stdout, `something already answers on port ${port}`, 'ready needs "background: true"');
});

test('a service that crashes later draws a warning', async () => {
  const steps = `
    - {script: "echo up; until test -e go; do sleep 0.02; done; echo out of memory; exit 9", background: true, ready: {log: up}}
    - script: touch go; sleep 1
  `;
  assertHolds(
    (await stepsFail(steps, {}, ['--strict'])).stdout,
    'a service had already ended: exit status 9',
    'out of memory',
  );
});

test('with reuse, a service that already answers is used and left running, and any other is started', async (t) => {
  const running = createServer().listen(0, '127.0.0.1');
  await once(running, 'listening');
  t.after(() => running.close());
  const [taken, free] = [running.address().port, await closedPort()];
  const { project, stdout } = await stepsPass(
    `
    - ${service(taken, 'reused', `{port: ${taken}, log: never, reuse: true}`)}
    - ${service(free, 'started', `{port: ${free}, reuse: true}`)}`,
    SERVER,
  );
  assert.equal(project.read('log'), 'started ');
  assert.equal(project.has('reused'), false);
  assertHolds(stdout, `already answers on port ${taken}, so none is started`);

  const { output } = await stepsFail(`
    - ${service(taken, 'a', `{port: ${taken}, url: "http://127.0.0.1:${free}", reuse: true}`)}
    - ${service(taken, 'b', '{log: Ready, reuse: true}')}`);
  assertHolds(output, 'but it cannot be reused', 'reuse needs "url" or "port"');
});
