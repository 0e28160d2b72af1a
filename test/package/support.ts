import { execFileSync } from 'node:child_process';
import { copyFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Project, ROOT, suiteOf } from '../support/krait.ts';

/** Builds the executable for a target, and gives a copy that has no Krait and no `node_modules` around it. */
export function buildExecutable(target = `${process.platform}-${process.arch}`): string {
  const output = execFileSync(process.execPath, ['scripts/package/main.js', target], { cwd: ROOT, encoding: 'utf8' });
  const built = join(ROOT, output.trim().split('\n').at(-1));
  const copy = new Project().path(basename(built));
  copyFileSync(built, copy);
  return copy;
}

export const REPORTS = 'junit:r.xml,json:r.json,jsonl:r.jsonl,yaml:r.yaml,tap:r.tap,html:r.html,har:r.har';

/** A suite of all that needs more than Krait's own bundles: a thread, WebAssembly and users' modules. */
export const FAR_REACHING = {
  'lib/typed.plugin.ts': `
    import { defineExecutor } from 'krait-runner';
    import { recordCalls } from 'krait-runner/middleware';
    enum Rate { Full = typeof recordCalls === 'function' ? 2 : 0 }
    export default { executors: [defineExecutor<object>({ name: 'typed', run: () => ({ rate: Rate.Full }) })] };`,
  'lib/plain.plugin.mjs': `
    import { defineExecutor } from 'krait-runner';
    const rate = await Promise.resolve(3);
    export default { executors: [defineExecutor({ name: 'plain', run: () => ({ rate }) })] };`,
  'suites/deep/all.yml': suiteOf(`
    - {type: typed, assertions: [result.rate ShouldEqual 2]}
    - {type: plain, assertions: [result.rate ShouldEqual 3]}
    - type: mock
      service: shop
      mocks: [{request: {path: /sum}, dynamic_response: {engine: lua, script: "return {body = {sum = 1 + 2}}"}}]
      vars: {shop: {from: result.url}}
    - {type: http, url: "{{.shop}}/sum", assertions: ["result.bodyjson.sum ShouldEqual {{.sum}}"]}`),
};

export const farReachingArgs = (sum: number) => ['suites/**/*.yml', '--lib-dir=lib', `--var=sum=${sum}`];
