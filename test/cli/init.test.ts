import assert from 'node:assert/strict';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { createShop } from '../../examples/shop.ts';
import { assertHolds, Project, ROOT } from '../support/krait.ts';
import { listen, serve } from '../support/servers.ts';

async function init(args: string[] = [], files = {}) {
  const ending = await new Project(files).krait(['init', ...args]);
  assert.equal(ending.status, 0, ending.output);
  return ending;
}

test('init writes suites that pass without a service, each with its schema', async () => {
  const { project } = await init();
  await project.passes(['suites', '--strict']);
  for (const name of ['suites/example.yml', 'suites/_context.yml', 'suites/lib/wait-for.yml']) {
    assert.ok(project.has(join(dirname(name), /\$schema=(.*)/.exec(project.read(name))[1])), name);
  }
  assert.equal(project.read('.gitignore'), '/results/\n');
});

test('init --url tests that service, and fails when it breaks', async (t) => {
  const [paths, statuses] = [[], [200, 200, 200, 500]];
  const { url } = await serve(t, (request, response) => {
    paths.push(request.url);
    response.writeHead(statuses.shift()).end();
  });
  const { project } = await init(['--url', `${url}/v1/`]);
  await project.passes(['suites', '--strict']);
  assert.deepEqual(paths, ['/v1/', '/v1/']);
  assertHolds((await project.fails(['suites'])).stdout, 'suites/example.yml', '500');
});

test('init --openapi writes a suite for the document', async (t) => {
  const { url } = await listen(t, createShop());
  const { project, output } = await init(['--openapi', `${ROOT}/examples/openapi/api/shop.yml`]);
  assertHolds(output, 'Next: set the vars of suites/api.yml');
  assert.deepEqual(project.list('suites'), ['_context.yml', 'api.yml', 'lib']);
  const { stdout } = await project.passes(['suites', '--strict', `--var=base=${url}`, '--var=token=demo-token-4821']);
  assertHolds(stdout, 'listProducts');
});

test('init adds nothing to suites that exist, and only a line to .gitignore', async () => {
  const { project, stdout } = await init([], { 'suites/mine.yml': 'mine', '.gitignore': 'dist\r\n*.log' });
  assertHolds(stdout, 'Left suites as it is');
  assert.deepEqual(project.list('suites'), ['mine.yml']);
  assert.equal(project.read('.gitignore'), 'dist\r\n*.log\r\n/results/\r\n');

  const ignoring = await init([], { '.gitignore': 'results\n' });
  assert.equal(ignoring.project.read('.gitignore'), 'results\n');
  const configured = await init([], { '.venomrc': 'output_dir: out\n' });
  assert.equal(configured.project.read('.venomrc'), 'output_dir: out\n');
  assert.ok(!configured.project.has('.gitignore'));
});

test('init refuses a bad address or document, and writes nothing', async () => {
  for (const [flag, message] of [
    ['--url=localhost:3000', 'must be an http:// or https:// URL'],
    ['--url=http://ada:tea@127.0.0.1', 'has no login'],
    ['--openapi=missing.yml', 'missing.yml'],
  ]) {
    const { status, stderr, project } = await new Project().krait(['init', flag]);
    assert.equal(status, 2);
    assertHolds(stderr, message);
    assert.deepEqual(project.list(), []);
  }
});
