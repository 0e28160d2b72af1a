import assert from 'node:assert/strict';
import type { TestContext } from 'node:test';
import { Project } from '../support/krait.ts';
import { serve } from '../support/servers.ts';

export interface Answer {
  status?: number;
  /** Text is sent as it is, and anything else as JSON. */
  body?: unknown;
  headers?: Record<string, string>;
}

/** The keys that make the server of `projectWith` give this answer to a step. */
export function answering(answer: Answer) {
  return { headers: { 'X-Answer': Buffer.from(JSON.stringify(answer)).toString('base64') } };
}

/** A server that answers as each request tells it to, and a suite with a case for each step. */
export async function projectWith(t: TestContext, files: Record<string, string>, steps: Record<string, object>) {
  const received = [];
  const { url } = await serve(t, async (request, response) => {
    const sent = Buffer.concat(await request.toArray()).toString();
    received.push({ method: request.method, url: request.url, headers: request.headers, body: sent });
    const wish = Buffer.from(String(request.headers['x-answer'] ?? ''), 'base64').toString();
    const { status = 200, body = '', headers }: Answer = JSON.parse(wish || '{}');
    response.writeHead(status, { ...(body !== '' && { 'Content-Type': 'application/json' }), ...headers });
    response.end(typeof body === 'string' ? body : JSON.stringify(body));
  });
  const suite = {
    defaults: { http: { base_url: url, openapi: Object.keys(files)[0] } },
    testcases: Object.entries(steps).map(([name, step]) => ({ name, steps: [{ type: 'http', ...step }] })),
  };
  const project = new Project({ ...files, 's.yml': JSON.stringify(suite, null, 1) });
  return { project, received, url };
}

/** The errors of each case, by its name. They are empty for one that passed. */
export async function errorsByCase(project: Project, ...args: string[]): Promise<Record<string, string>> {
  const { output } = await project.krait(['run', 's.yml', '--strict', '--report=json:report.json', ...args]);
  if (!project.has('report.json')) throw new Error(output);
  const { testcases } = JSON.parse(project.read('report.json')).test_suites[0];
  const errorsOf = ({ results }) => results.flatMap(({ errors }) => errors ?? []).map(({ value }) => value);
  return Object.fromEntries(testcases.map((testCase) => [testCase.name, errorsOf(testCase).join('\n')]));
}

/** A step, and what its errors must hold. With nothing, it must pass. */
export type Expectations = Record<string, [step: object, ...errors: string[]]>;

export async function expectCases(t: TestContext, files: Record<string, string>, cases: Expectations) {
  const steps = Object.fromEntries(Object.entries(cases).map(([name, [step]]) => [name, step]));
  const { project, received } = await projectWith(t, files, steps);
  const errors = await errorsByCase(project);
  const surprises = Object.entries(cases).flatMap(([name, [, ...expected]]) => {
    const found = errors[name];
    const isAsExpected = expected.length > 0 ? expected.every((part) => found.includes(part)) : found === '';
    return isAsExpected ? [] : `${name}: expected ${expected.join(' and ') || 'a pass'}, and got\n${found || 'a pass'}`;
  });
  if (surprises.length > 0) throw new Error(surprises.join('\n\n'));
  return { errors, received };
}

/** A project with the suite `tests/made.yml`, generated from the first of its files. */
export async function generated(files: Record<string, string>, ...flags: string[]): Promise<Project> {
  const project = new Project(files);
  const { status, output } = await project.krait([
    'generate',
    Object.keys(files)[0],
    '--output=tests/made.yml',
    ...flags,
  ]);
  assert.equal(status, 0, output);
  return project;
}
