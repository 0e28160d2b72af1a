import { truncateSync } from 'node:fs';
import { describe, test } from 'node:test';
import { assertHolds, Project, stepsFail, stepsPass, suiteOf } from '../support/krait.ts';
import { serve } from '../support/servers.ts';

// A run that exhausts this heap crashes, and one that hangs is killed. Neither gives the status of a failure.
const SMALL_HEAP = { NODE_OPTIONS: '--max-old-space-size=200' };

const lines = (count: number, line: (n: number) => string) => Array.from({ length: count }, (_, n) => line(n)).join('');
const nested = (depth: number) => '['.repeat(depth) + ']'.repeat(depth);
const showing = (template: string) => suiteOf(`- info: ${template}\n`);

/** Variables `v0` to `vN`, each built from the one before, and a step that shows the last. */
function tower(height: number, first: string, next: (below: string, name: string) => string): string {
  const levels = lines(height, (n) => `  v${n + 1}: ${next(`v${n}`, `v${n + 1}`)}\n`);
  return `vars:\n  v0: ${first}\n${levels}${showing(`"{{.v${height}}}"`)}`;
}

const twice = (below: string) => `"{{.${below}}}{{.${below}}}"`;
const TOO_DEEP = 'values are nested more than 200 levels deep';
const TOO_LONG = 'the template expands to more than 64 MiB';
const TOO_MANY = 'a variable expands to more than 100000 others';

const REFUSALS: Record<string, [suite: string, message: string]> = {
  'deep YAML': [`vars:\n  a: ${nested(200)}\n${showing('x')}`, TOO_DEEP],
  'YAML deeper than the stack': [`vars:\n  a: ${nested(20_000)}\n${showing('x')}`, TOO_DEEP],
  'aliases that nest': [tower(300, '&v0 x', (below, name) => `&${name} [*${below}]`), TOO_DEEP],
  'aliases that multiply': [
    tower(12, '&v0 x', (below, name) => `&${name} [${Array(9).fill(`*${below}`)}]`),
    'aliases expand to more than 1000000 values',
  ],
  'variables that double a long text': [tower(12, '{{repeat 1000000 "x"}}', twice), TOO_LONG],
  'variables that double nothing': [tower(40, '{{.absent | default ""}}', twice), TOO_MANY],
  'variables that double a list': [tower(40, 'x', (below) => `[{{.${below}}}, {{.${below}}}]`), TOO_MANY],
  'lists that double a long text': [
    tower(15, 'x'.repeat(1_000_000), (below) => `[{{.${below}}}, {{.${below}}}]`),
    'or 256 MiB',
  ],
  'a long chain of variables': [tower(5000, 'x', (below) => `"{{.${below}}}"`), 'more than 100 levels deep'],
  repeat: [showing('{{repeat 400000000 "x" | upper}}'), TOO_LONG],
  replace: [showing('{{repeat 20000 "x" | replace "x" (repeat 20000 "y")}}'), TOO_LONG],
  indent: [showing('{{indent 400000000 "x" | upper}}'), TOO_LONG],
  randAlpha: [showing('{{randAlpha 400000000}}'), TOO_LONG],
  printf: [showing('{{(printf "%400000000d" 1)}}'), TOO_LONG],
  range: [suiteOf('- {info: x, range: 1000001}\n'), 'a count up to 1000000'],
  'a long path': [suiteOf(`- script: "true"\n  assertions: [result${'.a'.repeat(30_000)} ShouldBeNil]\n`), '200 parts'],
  'deep JSON': [suiteOf(`- script: echo '${nested(1001)}'\n`), 'the JSON is nested more than 1000 levels deep'],
  'endless output': [suiteOf('- script: "yes"\n'), 'the process wrote more than 256 MiB; max_mib sets this limit'],
  'an endless file': [
    suiteOf('- {type: readfile, path: /dev/zero, assertions: [result.err ShouldNotBeEmpty]}\n'),
    'cannot read /dev/zero: it is larger than 256 MiB',
  ],
  'a pattern in a schema that backtracks': [
    suiteOf(`
      - script: echo ${'a'.repeat(60)}!
        assertions:
        - not:
          - result.systemout ShouldMatchSchema: {pattern: "^(a+)+$"}
    `),
    'the schema took more than 5 s',
  ],
};

describe('past a limit, the run ends with its cause and position', { concurrency: 2 }, () => {
  for (const [name, [suite, message]] of Object.entries(REFUSALS)) {
    test(name, async () => {
      const { output } = await new Project({ 's.yml': suite }).fails(['s.yml'], SMALL_HEAP);
      assertHolds(output, message, '--> s.yml:');
    });
  }
});

test('a suite or variable file that is too large is not read', async () => {
  const project = new Project({ 'large.yml': '', 's.yml': showing('x') });
  truncateSync(project.path('large.yml'), 32 * 2 ** 20 + 1);
  assertHolds((await project.fails(['large.yml'], SMALL_HEAP)).stderr, 'large.yml: it is larger than 32 MiB');
  assertHolds((await project.fails(['s.yml', '--var-from-file=/dev/zero'], SMALL_HEAP)).stderr, 'larger than 32 MiB');
});

test('user executors nest a hundred deep', async () => {
  const calling = (n: number) => [`lib/e${n}.yml`, `executor: e${n}\nsteps:\n- ${n ? `type: e${n - 1}` : 'info: x'}\n`];
  const files = Object.fromEntries(Array.from({ length: 101 }, (_, n) => calling(n)));
  await stepsPass('- type: e99\n', files);
  assertHolds((await stepsFail('- type: e100\n', files)).output, 'user executors call each other more than 100 levels');
});

test('what is just within the limits passes, and is reported', async () => {
  const steps = suiteOf(`
    - script: echo '${nested(1000)}'
      assertions: [result.systemoutjson ShouldHaveLength 1]
    - script: echo ${'a'.repeat(60)}!
      assertions:
      - not: [result.systemout ShouldMatchRegex ^(a+)+$]
      info: {{repeat 1000000 "x" | shuffle | trunc 3}}
  `);
  const project = new Project({ 's.yml': `vars:\n  deep: ${nested(198)}\n${steps}`, 't.yml': tower(15, 'x', twice) });
  await project.passes(['--strict', '-vv', '--report=json', '--report=yaml', '--report=html'], SMALL_HEAP);
});

test('max_mib and max_redirects move the limits of an http step', async (t) => {
  const { url } = await serve(t, (request, response) => {
    const hopsLeft = Number(request.url.slice(1));
    if (hopsLeft > 0) response.writeHead(302, { Location: `/${hopsLeft - 1}` }).end();
    else response.end(Buffer.alloc(1_500_000));
  });
  const getting = (keys: string) => `- {type: http, url: "${url}/12", ${keys}}\n`;
  await stepsPass(getting('max_redirects: 12, max_mib: 2'));
  const { stdout } = await stepsFail(getting('max_redirects: 11') + getting('max_redirects: 12, max_mib: 1'));
  assertHolds(stdout, 'stopped after 12 redirects', 'the response body is larger than 1 MiB');
});

test('max_mib moves the limit on output', async () => {
  const writing = (maxMib: number) => `- {script: yes | head -c 1500000, max_mib: ${maxMib}}\n`;
  await stepsPass(writing(2));
  assertHolds((await stepsFail(writing(1))).stdout, 'the process wrote more than 1 MiB');
});
