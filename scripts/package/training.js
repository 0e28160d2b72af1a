// An executable cannot write a compile cache into itself, and in CI every run is the first. So it is built with one.
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';

/** The length of the checksum at the end of an entry; see src/boot/compile-cache.ts. */
const CHECKSUM_BYTES = 4;

/** What most runs use. The anchor needs the full YAML parser. */
const SUITE = `name: Training
vars: &vars {id: 7}
testcases:
- name: calls
  steps:
  - type: mock
    service: shop
    mocks: [{request: {path: /orders/7}, response: {status: 200, body: '{"id": 7}'}}]
    vars: {base: {from: result.url}}
  - type: http
    url: "{{.base}}/orders/{{.id}}"
    assertions: [result.statuscode ShouldEqual 200, result.bodyjson.id ShouldEqual 7]
  - script: echo 7
    assertions: [result.systemout ShouldContainSubstring 7]
`;

/** Runs a suite on a copy of dist/, and gives the code that this Node compiled for each of the bundles that it loaded. */
export function compileByRunning(node, bundles, folder) {
  cpSync('dist', join(folder, 'dist'), { recursive: true, filter: (path) => !/^dist.(?:\.cache|types)/.test(path) });
  writeFileSync(join(folder, 'training.yml'), SUITE);
  const env = { ...process.env, NODE_OPTIONS: '' };
  execFileSync(node, ['dist/krait.cjs', 'run', '*.yml', '--output-dir=results'], {
    cwd: folder,
    env,
    encoding: 'utf8',
  });

  const cache = join(folder, 'dist/.cache');
  if (!existsSync(cache)) throw new Error('the training run left no compile cache');
  return readdirSync(cache).map((entry) => {
    const file = bundles.find((bundle) => entry.startsWith(`${basename(bundle, '.cjs')}.`));
    return [file, readFileSync(join(cache, entry)).subarray(0, -CHECKSUM_BYTES)];
  });
}
