import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { test } from 'node:test';
import { parse } from 'yaml';
import { assertHolds, assertLacks, ROOT } from '../support/krait.ts';
import { blocksOf, failLines, fileNameOf, runLines } from './pages.ts';
import { installed, timeless } from './support.ts';

async function startShop(t, line: string, project): Promise<string> {
  const [, script, database] = /^npx tsx (\S+) \.\.\/shop-tests\/(\S+)$/m.exec(line);
  const shop = spawn(process.execPath, ['--import', 'tsx', script, project.path(database)], {
    cwd: ROOT,
    env: { ...process.env, PORT: '0' },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  t.after(() => shop.kill());
  const [greeting] = await Promise.race([once(shop.stdout, 'data'), once(shop, 'exit')]);
  return /http:\S+/.exec(greeting)[0];
}

function save(project, name: string, content: string): void {
  mkdirSync(dirname(project.path(name)), { recursive: true });
  writeFileSync(project.path(name), content);
}

test('the guide works from top to bottom', async (t) => {
  const [pack, serve, install, ...others] = blocksOf('guide');
  // The README's quick start tries the tarball itself.
  const { name, version } = JSON.parse(readFileSync(`${ROOT}/package.json`, 'utf8'));
  assertHolds(pack + install, 'npm pack', `/${name}-${version}.tgz`);

  const project = installed({});
  const url = await startShop(t, serve, project);
  const blocks = others.map((block) => block.replaceAll('http://127.0.0.1:3000', url));
  let saved = '';
  let output = '';
  while (blocks.length > 0) {
    const block = blocks.shift();
    if (fileNameOf(block)) {
      saved = fileNameOf(block);
      save(project, saved, block);
    } else if (block.startsWith('-')) {
      const [before, after] = block.split('\n').map((line) => line.slice(1));
      save(project, saved, project.read(saved).replace(before, after));
    } else if (blocks[0]?.includes(' --> ')) {
      assertHolds(timeless(await failLines(project, block)), timeless(blocks.shift()));
    } else {
      output = await runLines(project, block);
      assertHolds(output, 'final status: PASS');
    }
  }
  assertHolds(output, '0 failed, 5 passed, 0 skipped');
  assert.ok(project.has('results/test_results.html'));

  const { steps } = parse(project.read(saved)).jobs.integration;
  const { run, env } = steps.find((step) => step.run?.includes('krait'));
  const withPassword = (password: string) => `${Object.keys(env)[0]}=${password} ${run}`;
  await runLines(project, withPassword('oolong-at-five'));
  const refused = await failLines(project, withPassword('rooibos-at-six'));
  assertHolds(refused, '::error file=suites/_context.yml');
  assertLacks(refused, 'rooibos-at-six');
});
