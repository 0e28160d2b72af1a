import { test } from 'node:test';
import { needsOtelSdks, startRelay } from '../services/otel/relay.ts';
import { assertHolds, Project } from '../support/krait.ts';
import { startMock } from './support.ts';

const TARGET = '/users/Jos%C3%A9%20B?hard=true&note=a%26b';
const CALL = { method: 'DELETE', path: '/users/José B', query_params: { hard: true, note: 'a&b' } };
const ban = (service: string, hard: boolean) => ({ service, request: { query_params: { hard } }, times: 0 });

test('calls are judged on the spans of the real SDKs for Python and Go', needsOtelSdks, async (t) => {
  const { adminUrl: collector } = await startMock(t);
  const env = { OTEL_EXPORTER_OTLP_ENDPOINT: collector };
  const [python, stable, go] = await Promise.all([
    startRelay(t, 'python', 'python', env),
    startRelay(t, 'python', 'stable', { ...env, OTEL_SEMCONV_STABILITY_OPT_IN: 'http' }),
    startRelay(t, 'go', 'go', env),
  ]);
  const urls = { python, stable, go };

  /** The first check waits for all spans, so that the second judges them at once. */
  const caseOf = (front: string, back: string | undefined, expect: object[]) => ({
    name: `${front} to ${back}`,
    steps: [
      {
        type: 'http',
        method: 'DELETE',
        url: urls[front] + (back ? '/front' : TARGET),
        headers: back ? { 'X-Relay': urls[back] + TARGET } : {},
        trace: true,
      },
      {
        type: 'calls',
        collector,
        within: '30s',
        exact: true,
        expect: [front, back].filter(Boolean).map((service) => ({ service, response: { status: 200 }, times: 1 })),
      },
      { type: 'calls', collector, within: '0s', ordered: true, expect },
    ],
  });
  const run = (testcases: object[]) => new Project({ 's.yml': JSON.stringify({ parallel: true, testcases }, null, 1) });
  const pairs = [
    ['python', 'go'],
    ['stable', 'go'],
    ['go', 'python'],
    ['go', 'stable'],
  ];

  await run([
    ...pairs.map(([front, back]) =>
      caseOf(front, back, [{ service: front }, { service: back, request: CALL }, ban(back, false)]),
    ),
    caseOf('python', undefined, [ban('python', false)]),
    {
      name: 'metrics and logs',
      steps: [{ type: 'http', url: `${python}/complaints`, assertions: ['result.body ShouldBeEmpty'] }],
    },
  ]).passes(['--jobs=6', '--strict']);

  const { output } = await run([
    ...pairs.map(([front, back]) => caseOf(front, back, [ban(back, true)])),
    ...Object.keys(urls).map((service) => caseOf(service, undefined, [ban(service, true)])),
    caseOf('python', undefined, [{ request: { query_params: { note: 'a&b' } }, times: 0 }]),
  ]).fails(['--jobs=8']);
  assertHolds(
    output,
    '8 failed, 0 passed',
    'which the span may have decoded',
    'python → go DELETE',
    'go → stable DELETE',
  );
  for (const service of Object.keys(urls)) assertHolds(output, `${service} any request: expected 0 calls, got 1`);
  assertHolds(output, 'cannot be judged without its request.query_params');
});
