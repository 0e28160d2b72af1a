import assert from 'node:assert/strict';
import { connect, createServer, type Socket } from 'node:net';
import { type TestContext, test } from 'node:test';
import { assertHolds, assertLacks, Project } from './krait.ts';
import { closedPort, listen } from './servers.ts';

export const WRONG_PASSWORD = 'wr0ng-s3cret-word';
const POLL_MS = 20;

type Fault = 'credential' | 'unreachable' | 'silent' | 'dies' | 'stalls';

/** Where a step is pointed: always 127.0.0.1. */
interface Target {
  readonly port: number;
  readonly password: string;
}

export interface FaultyStep {
  /** The real server. It is asked for inside each test, so a `before` hook may start it. */
  server(t: TestContext): Target | Promise<Target>;
  /** The keys of a step, `type` among them, that passes against the real server. */
  step(target: Target): object;
  /** A step that is still at work when `hasBegun` comes true, if `step` is not. */
  longStep?(target: Target): object;
  /**
   * Whether the step is past its login and at work. It gets all that the client has sent, as Latin-1, and is asked
   * before the latest bytes reach the server. It is also polled, so for an encrypted protocol it may look elsewhere.
   */
  hasBegun(sent: string): boolean;
  /** What the failure must say. The refusal of a credential has no default, since each server words its own. */
  causes: { credential?: RegExp } & Partial<Record<Fault, RegExp>>;
  /** The step's `timeout` where the server says nothing; `2s` by default. */
  timeout?: string | number;
  /** The faults that this kind of step cannot meet, each with the reason. */
  without?: Partial<Record<Fault, string>>;
  files?: Record<string, string | Buffer>;
  env?: Record<string, string>;
}

interface Row {
  readonly title: string;
  readonly cause?: RegExp;
  /** Sets the fault up, and gives the step that meets it. */
  arrange(t: TestContext, subject: FaultyStep, real: Target): Promise<{ step: object; wasMet?(): boolean }>;
}

const TIMED_OUT = /timed out|no answer within/;
const timeoutOf = ({ timeout = '2s' }: FaultyStep) => ({ timeout });
const longStepOf = (subject: FaultyStep, target: Target) => (subject.longStep ?? subject.step)(target);

const FAULTS: Record<Fault, Row> = {
  credential: {
    title: 'a wrong credential',
    arrange: async (_, subject, real) => ({ step: subject.step({ ...real, password: WRONG_PASSWORD }) }),
  },
  unreachable: {
    title: 'an unreachable server',
    cause: /connection refused/,
    arrange: async (_, subject, real) => ({ step: subject.step({ ...real, port: await closedPort() }) }),
  },
  silent: {
    title: 'a server that accepts and says nothing',
    cause: TIMED_OUT,
    async arrange(t, subject, real) {
      // It does not even answer the client's goodbye, so only a socket that is destroyed lets the process end.
      const { port } = await listen(t, createServer({ allowHalfOpen: true }));
      return { step: { ...subject.step({ ...real, port }), ...timeoutOf(subject) } };
    },
  },
  dies: {
    title: 'a server that dies in mid-step',
    cause: /closed the connection|connection reset/,
    async arrange(t, subject, real) {
      const { port, wasMet } = await relay(t, real.port, subject.hasBegun, (client) => client.destroy());
      return { step: longStepOf(subject, { ...real, port }), wasMet };
    },
  },
  stalls: {
    title: 'a server that falls silent in mid-step',
    cause: TIMED_OUT,
    async arrange(t, subject, real) {
      const { port } = await relay(t, real.port, subject.hasBegun, () => {});
      return { step: { ...longStepOf(subject, { ...real, port }), ...timeoutOf(subject) } };
    },
  },
};

/** Declares a test for each fault: the step fails with the cause, shows no credential, and the process ends by itself. */
export function testFaults(subject: FaultyStep): void {
  test('faults: the step passes when there is none', async (t) => {
    const real = await subject.server(t);
    const { project, output } = await projectOf(subject, subject.step(real)).passes(ARGUMENTS, subject.env);
    assertHidden(project, output, real);
  });

  for (const [fault, row] of Object.entries(FAULTS)) {
    if (subject.without?.[fault]) continue;
    test(`faults: ${row.title} fails the step with the cause`, async (t) => {
      const real = await subject.server(t);
      const { step, wasMet = () => true } = await row.arrange(t, subject, real);
      // A process that something keeps alive is killed, and then has no status.
      const { project, output } = await projectOf(subject, step).fails(ARGUMENTS, subject.env);
      assert.ok(wasMet(), `the step failed before the fault:\n${output}`);
      assertHolds(output, 'final status: FAIL');
      assert.match(output, subject.causes[fault] ?? row.cause);
      assertHidden(project, output, real);
    });
  }
}

const ARGUMENTS = ['s.yml', '-vv', '--format=json', '--output-dir=out'];

function projectOf({ files }: FaultyStep, step: object): Project {
  // One key a line, so that a code frame may show the line of the password.
  const suite = JSON.stringify({ testcases: [{ name: 'c', steps: [step] }] }, undefined, 1);
  return new Project({ 's.yml': suite, ...files });
}

function assertHidden(project: Project, output: string, { password }: Target): void {
  const written = project.list('out').map((name) => project.read(`out/${name}`));
  assertLacks([output, ...written].join('\n'), WRONG_PASSWORD, ...(password ? [password] : []));
}

/** Stands before the real server, and parts the two once the step has begun. What the client then sees is up to `part`. */
async function relay(t: TestContext, port: number, hasBegun: FaultyStep['hasBegun'], part: (client: Socket) => void) {
  const pairs: { client: Socket; server: Socket }[] = [];
  let sent = '';
  let isParted = false;
  const check = () => {
    isParted ||= pairs.length > 0 && hasBegun(sent);
    if (!isParted) return;
    for (const { client, server } of pairs.splice(0)) {
      server.unpipe(client).destroy();
      part(client);
    }
  };
  const poll = setInterval(check, POLL_MS);
  t.after(() => {
    clearInterval(poll);
    for (const { server } of pairs) server.destroy();
  });

  const front = createServer({ allowHalfOpen: true }, (client) => {
    if (isParted) return part(client);
    const server = connect(port, '127.0.0.1').on('error', () => client.destroy());
    pairs.push({ client, server });
    server.pipe(client);
    client.on('end', () => isParted || server.end());
    client.on('data', (chunk) => {
      sent += chunk.toString('latin1');
      check();
      if (!isParted) server.write(chunk);
    });
  });
  return { port: (await listen(t, front)).port, wasMet: () => isParted };
}
