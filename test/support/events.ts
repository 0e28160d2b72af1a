import assert from 'node:assert/strict';
import { connect, createServer } from 'node:net';
import { type TestContext, test } from 'node:test';
import { assertHolds, Project, waitUntil } from './krait.ts';
import { listen } from './servers.ts';

const ROUNDS = 200;

export interface Protocol {
  /** Starts each test's title, where a file tests several. */
  name: string;
  /** The port of the real server on 127.0.0.1. It is asked for inside each test, so a `before` hook may start it. */
  port(t: TestContext): number | Promise<number>;
  /** Steps that create a topic, if it must exist before anyone listens. */
  prepare?(port: number, topic: string): object[];
  /** The keys of a step that listens to a topic, without `listen`. */
  listen(port: number, topic: string): object;
  /** A step that sends one text, which may be a template. If the server can keep it for later, it should ask for that. */
  send(port: number, topic: string, text: string): object;
  /** A server that a test may end. By default the connections to the real one go through a relay, and are cut. */
  mortalServer?(t: TestContext): Promise<{ port: number; kill(): unknown }>;
}

let topicCount = 0;

/** The steps of one test, on a topic that no other has used. */
function stepsFor(protocol: Protocol, port: number) {
  const topic = `events-${process.pid}-${++topicCount}`;
  return {
    prepare: protocol.prepare?.(port, topic) ?? [],
    listen: (name = 'events') => ({ ...protocol.listen(port, topic), listen: name }),
    send: (text: string) => protocol.send(port, topic, text),
  };
}

const receive = (keys: object = {}) => ({ type: 'receive', from: 'events', within: '30s', ...keys });
const receiveFirst = (text: string) => receive({ assertions: [`result.messages[0].text ShouldEqual ${text}`] });
const touch = (file: string) => ({ script: `touch ${file}` });
const awaitFile = (file: string) => ({ script: `until [ -e ${file} ]; do sleep 0.05; done`, timeout: 30 });
const projectOf = (suite: object) => new Project({ 's.yml': Buffer.from(JSON.stringify(suite, undefined, 1)) });

/** Declares the tests that `listen` and `receive` must pass with every protocol. */
export function testEvents(protocol: Protocol): void {
  const { name } = protocol;
  const arrange = async (t: TestContext) => stepsFor(protocol, await protocol.port(t));

  test(`${name}: what is sent right after listen is never missed, and nothing older is seen`, async (t) => {
    const { prepare, listen, send } = await arrange(t);
    const steps = [listen(), send('round-{{.index}}'), receiveFirst('round-{{.index}}')];
    const suite = { before: [...prepare, send('old')], testcases: [{ name: 'round', range: ROUNDS, steps }] };
    const { stdout } = await projectOf(suite).passes(['s.yml', '--strict']);
    assertHolds(stdout, `range=${ROUNDS - 1}`);
  });

  test(`${name}: count: 0 holds over an old message, and fails when one comes`, async (t) => {
    const { prepare, listen, send } = await arrange(t);
    const testcases = [
      { name: 'quiet', steps: [send('old'), listen(), receive({ count: 0, within: '300ms' })] },
      { name: 'loud', steps: [listen(), send('unwanted'), receive({ count: 0 })] },
    ];
    const { stdout } = await projectOf({ before: prepare, testcases }).fails(['s.yml', '--strict']);
    assert.match(stdout, /quiet.*PASS/);
    assertHolds(stdout, 'expected no message from "events", but one came', 'the one too many: unwanted');
  });

  test(`${name}: a server that dies in mid-wait fails count: 0`, async (t) => {
    const server = await (protocol.mortalServer?.(t) ?? relayTo(t, await protocol.port(t)));
    const { prepare, listen } = stepsFor(protocol, server.port);
    const steps = [...prepare, listen(), touch('waiting'), receive({ count: 0, within: '45s' })];
    const project = projectOf({ testcases: [{ name: 'c', steps }] });
    let hasEnded = false;
    const ended = project.krait(['run', 's.yml']).finally(() => {
      hasEnded = true;
    });
    await waitUntil(() => hasEnded || project.has('waiting'));
    await server.kill();
    const { status, output } = await ended;
    assert.equal(status, 2, output);
    assertHolds(output, '"events" no longer listens to');
  });

  test(`${name}: overlapping cases do not take each other's messages`, async (t) => {
    const { prepare, listen, send } = await arrange(t);
    const takeBoth = ['own', 'events'].flatMap((from) =>
      ['a', 'b'].map((text) => receive({ from, match: { text: `from-${text}` } })),
    );
    const caseOf = (own: string, other: string) => ({
      name: own,
      steps: [listen('own'), touch(own), awaitFile(other), send(`from-${own}`), ...takeBoth],
    });
    const suite = { parallel: true, before: [...prepare, listen()], testcases: [caseOf('a', 'b'), caseOf('b', 'a')] };
    await projectOf(suite).passes(['s.yml', '--strict', '--jobs=2']);
  });
}

/** Stands before the real server, until `kill` cuts every connection and takes no more. */
async function relayTo(t: TestContext, port: number) {
  const sockets = [];
  const front = createServer((client) => {
    const server = connect(port, '127.0.0.1').on('error', () => client.destroy());
    sockets.push(client, server);
    client.pipe(server).pipe(client);
  });
  const kill = () => {
    front.close();
    for (const socket of sockets) socket.destroy();
  };
  t.after(kill);
  return { port: (await listen(t, front)).port, kill };
}
