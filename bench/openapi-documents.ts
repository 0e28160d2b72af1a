// For each OpenAPI document that is named: how many of the requests that Krait makes up satisfy it. See docs/openapi.md.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { signatureOf } from '../src/openapi/document/model.ts';
import { loadDocument } from '../src/openapi/load.ts';

const folder = mkdtempSync(join(tmpdir(), 'krait-bench-'));
const server = createServer((request, response) => request.resume().on('end', () => response.end()));
await once(server.listen(0, '127.0.0.1'), 'listening');
const base = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

/** Sends one request for each operation to a server that accepts anything, and counts those that pass the check. */
async function countSound(openapi: string, operations: readonly string[], fake: string): Promise<number> {
  const assertions = ['result.statuscode ShouldEqual 200'];
  const suite = {
    defaults: { http: { base_url: base, openapi, fake, validate: 'request' } },
    testcases: operations.map((operation) => ({ name: operation, steps: [{ type: 'http', operation, assertions }] })),
  };
  writeFileSync(join(folder, 'suite.yml'), JSON.stringify(suite, null, 1));
  const child = spawn(process.execPath, [resolve('dist/krait.cjs'), 'run', 'suite.yml', '--seed=1'], {
    cwd: folder,
    env: { HOME: folder },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const output = await text(child.stdout);
  if (process.env.SHOW_FAILURES) console.error(output.replace(/^.* PASS\n/gm, ''));
  return Number(/^Cases .* (\d+) passed/m.exec(output)?.[1]);
}

try {
  console.log(
    '| Document | Version | Size | Operations | Valid requests | With `fake: all` |\n|---|---|---:|---:|---:|---:|',
  );
  for (const path of process.argv.slice(2).map((given) => resolve(given))) {
    const { entries, dialect } = await loadDocument(path, { cwd: folder, remote: 'refuse' });
    const share = async (fake: string) => {
      const sound = await countSound(path, entries.map(signatureOf), fake);
      return `${(Math.floor((sound * 1000) / entries.length) / 10).toFixed(1)}%`;
    };
    const size = `${(statSync(path).size / 1e6).toFixed(1)} MB`;
    const cells = [basename(path), dialect, size, entries.length, await share('required'), await share('all')];
    console.log(`| ${cells.join(' | ')} |`);
  }
} finally {
  server.close();
  rmSync(folder, { recursive: true, force: true });
}
