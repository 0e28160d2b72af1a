// Which of the faults in service.py a generated suite finds, beside Schemathesis. See docs/generate.md.
// Arguments: a Python environment with requirements.txt, then the seeds. ONLY=Krait leaves the other tool out,
// and SHOW_FAILURES=1 shows what the tools print.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parse } from 'yaml';
import { krait } from '../programs.ts';
import { heading, row } from '../table.ts';

const TOKEN = 'library-token';
const STARTING_TRIES = 150;

/** Runs in an empty folder, and gives for each failure that the tool reports the fault that its response showed. */
type Tool = (url: string, seed: string, folder: string) => Promise<(string | undefined)[]>;

interface KraitReport {
  test_suites: { testcases: { results?: { errors?: unknown[]; computedVars?: Record<string, string> }[] }[] }[];
}

interface Interaction {
  response?: { headers: Record<string, string[]> };
}

const [environment, ...seeds] = process.argv.slice(2);
if (environment === undefined) throw new Error('name a Python environment that has requirements.txt installed');
const programs = resolve(environment, 'bin');

/** The exit status is no guide, since a finding sets it too. A tool that breaks down leaves no report to read. */
async function execute([program = '', ...args]: string[], cwd: string): Promise<void> {
  const child = spawn(program, args, { cwd, stdio: ['ignore', process.env.SHOW_FAILURES ? 2 : 'ignore', 2] });
  await once(child, 'exit');
}

const TOOLS: Record<string, Tool> = {
  async Krait(url, seed, folder) {
    const flags = ['--negative', '--boundary', '--output=suite.yml', `--seed=${seed}`];
    await execute(krait('generate', `${url}/openapi.json`, ...flags), folder);
    await execute(
      krait('run', 'suite.yml', `--var=HTTPBearer=${TOKEN}`, `--seed=${seed}`, '--report=json:r.json'),
      folder,
    );
    const report: KraitReport = JSON.parse(readFileSync(join(folder, 'r.json'), 'utf8'));
    const steps = report.test_suites.flatMap(({ testcases }) => testcases.flatMap(({ results }) => results ?? []));
    return steps
      .filter(({ errors }) => errors?.length)
      .map(({ computedVars }) => computedVars?.['result.headers.X-Fault']);
  },

  async Schemathesis(url, seed, folder) {
    const flags = [`--header=Authorization: Bearer ${TOKEN}`, `--seed=${seed}`, '--report-vcr-path=cassette.yml'];
    await execute([join(programs, 'schemathesis'), 'run', `${url}/openapi.json`, ...flags], folder);
    const entries = readFileSync(join(folder, 'cassette.yml'), 'utf8').split(/^(?=- id: )/m);
    // The cassette is too large to parse whole.
    const failed = entries.filter((entry) => /^ {2}status: 'FAILURE'/m.test(entry));
    const interactions: Interaction[] = failed.flatMap((entry) => parse(entry));
    return interactions.map(({ response }) => response?.headers['x-fault']?.[0]);
  },
};

async function freePort(): Promise<number> {
  const server = createServer();
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

async function fetchTally(url: string): Promise<{ requests: number; faults: Record<string, string> }> {
  for (let tries = 0; tries < STARTING_TRIES; tries++) {
    const response = await fetch(`${url}/tally`).catch(() => setTimeout(200, undefined));
    if (response) return JSON.parse(await response.text());
  }
  throw new Error('the service did not start');
}

/** Runs a tool against a service of its own. */
async function measure(tool: Tool, seed: string, isMended: boolean) {
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  const folder = mkdtempSync(join(tmpdir(), 'krait-faults-'));
  const service = spawn(join(programs, 'uvicorn'), ['service:app', `--port=${port}`, '--log-level=error'], {
    cwd: fileURLToPath(new URL('.', import.meta.url)),
    env: { ...process.env, PYTHONDONTWRITEBYTECODE: '1', MENDED: isMended ? '1' : '' },
    stdio: 'inherit',
  });
  try {
    await fetchTally(url);
    const failures = await tool(url, seed, folder);
    return { failures, ...(await fetchTally(url)) };
  } finally {
    service.kill();
    rmSync(folder, { recursive: true });
  }
}

heading('Tool', 'Seed', 'Found', 'Missed', 'Requests', 'Failures once mended', 'Requests once mended');
for (const [name, tool] of Object.entries(TOOLS).filter(([one]) => (process.env.ONLY ?? one) === one)) {
  for (const seed of seeds.length > 0 ? seeds : ['1']) {
    const { failures, requests, faults } = await measure(tool, seed, false);
    const mended = await measure(tool, seed, true);
    const missed = Object.keys(faults).filter((fault) => !failures.includes(fault));
    const found = Object.keys(faults).length - missed.length;
    row(name, seed, ...[found, missed.join(', '), requests, mended.failures.length, mended.requests].map(String));
  }
}
