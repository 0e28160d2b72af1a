// Loads `krait mock`, with 100 mocks, beside a bare node:http server that gives the same answers.
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { resolve } from 'node:path';

const MOCKS = 100;
const CONNECTIONS = 32;
const ROUNDS = 5;
const REQUESTS_IN_ROUND = 40_000;
const MEMORY_SAMPLES = 5;
const REQUESTS_IN_SAMPLE = 200_000;

const BODY = '{"name":"Ada"}';
const BARE_SERVER = `require('node:http')
  .createServer((_, response) => response.writeHead(200, { 'Content-Type': 'application/json', 'Content-Length': ${BODY.length} }).end('${BODY}'))
  .listen(0, '127.0.0.1', function () { console.log('http://127.0.0.1:' + this.address().port); });`;

/** Every tenth has a pattern for its path, and every fifth asks for a header. The requests use all of them in turn. */
const mocks = Array.from({ length: MOCKS }, (_, index) => ({
  request: {
    method: 'GET',
    path: index % 10 === 0 ? { matcher: 'ShouldMatch', value: `^/things${index}/\\d+$` } : `/things${index}/7`,
    headers: index % 5 === 0 ? { Accept: 'application/json' } : {},
  },
  response: { headers: { 'Content-Type': 'application/json' }, body: BODY },
}));
const requests = mocks.map((_, index) =>
  Buffer.from(`GET /things${index}/7 HTTP/1.1\r\nHost: localhost\r\nAccept: application/json\r\n\r\n`),
);

async function start(...args: string[]): Promise<{ child: ChildProcess; urls: string[] }> {
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const [output] = await once(child.stdout, 'data');
  return { child, urls: String(output).match(/http:\S+/g) ?? [] };
}

/** Raw sockets, so that the client is not what is measured. Every answer is checked. */
async function requestsPerSecond(url: string, count: number): Promise<number> {
  let sent = 0;
  const keepBusy = () =>
    new Promise<void>((done, fail) => {
      const socket = connect(Number(new URL(url).port), '127.0.0.1').setEncoding('latin1');
      const next = () => (sent < count ? socket.write(requests[sent++ % MOCKS]) : socket.end(done));
      socket.on('connect', next).on('error', fail);
      socket.on('data', (answer: string) => {
        if (answer.startsWith('HTTP/1.1 200') && answer.endsWith(BODY)) next();
        else socket.destroy(new Error(`a wrong answer: ${answer}`));
      });
    });
  const started = performance.now();
  await Promise.all(Array.from({ length: CONNECTIONS }, keepBusy));
  return count / ((performance.now() - started) / 1000);
}

async function printSpeed(bareUrl: string, mockUrl: string): Promise<void> {
  const rates: [number[], number[]] = [[], []];
  for (let round = 0; round <= ROUNDS; round++) {
    rates[0].push(await requestsPerSecond(bareUrl, REQUESTS_IN_ROUND));
    rates[1].push(await requestsPerSecond(mockUrl, REQUESTS_IN_ROUND));
  }
  // The first round only warms up.
  const [bare, mocked] = rates.map((all) => all.slice(1).sort((a, b) => a - b)[Math.floor(ROUNDS / 2)]);
  const show = (rate: number) => `${Math.round(rate).toLocaleString('en')} requests/s`;
  console.log('| Bare node:http | krait mock, 100 mocks | Share |\n|---:|---:|---:|');
  console.log(`| ${show(bare)} | ${show(mocked)} | ${Math.round((100 * mocked) / bare)}% |`);
}

async function printMemory({ pid }: ChildProcess, url: string): Promise<void> {
  console.log('\n| Further requests | Resident memory |\n|---:|---:|');
  for (let sample = 0; sample <= MEMORY_SAMPLES; sample++) {
    if (sample > 0) await requestsPerSecond(url, REQUESTS_IN_SAMPLE);
    const kibibytes = Number(execFileSync('ps', ['-o', 'rss=', '-p', String(pid)]));
    console.log(`| ${(sample * REQUESTS_IN_SAMPLE).toLocaleString('en')} | ${Math.round(kibibytes / 1024)} MiB |`);
  }
}

export async function mockServer(): Promise<void> {
  const bare = await start('--eval', BARE_SERVER);
  const krait = await start(resolve('dist/krait.cjs'), 'mock', '--port=0', '--admin-port=0');
  try {
    const [mockUrl, adminUrl] = krait.urls;
    await fetch(`${adminUrl}/mocks`, { method: 'POST', body: JSON.stringify(mocks) });
    await printSpeed(bare.urls[0], mockUrl);
    await printMemory(krait.child, mockUrl);
  } finally {
    for (const { child } of [bare, krait]) child.kill();
  }
}
