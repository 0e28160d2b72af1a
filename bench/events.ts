// Listens to an event stream that this process serves, so that one clock times a message and the step after it.
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { krait } from './programs.ts';
import { heading, row, show } from './table.ts';
import type { Track } from './timing.ts';

const LATENCY_ROUNDS = 100;
/** Long enough for `receive` to be waiting when the message comes. */
const DELAY_MS = 20;
const MESSAGE_COUNTS = [1, 25_000, 50_000, 100_000];
const ROUNDS = 3;

const eventOf = (id: number) => `data: {"kind": "order", "id": ${id}}\n\n`;

/** `/soon` sends an event after a delay, `/seen` notes the time since then, and `/flood/N` sends N at once. */
async function startFeed() {
  const latencies: number[] = [];
  let stream: ServerResponse | undefined;
  let sentAt = 0;
  const sendTimed = () => {
    sentAt = performance.now();
    stream?.write(eventOf(0));
  };
  const server = createServer(({ url = '' }, response) => {
    const [, action, count] = url.split('/');
    if (action === 'feed') {
      stream = response.writeHead(200, { 'Content-Type': 'text/event-stream' });
      return stream.flushHeaders();
    }
    if (action === 'soon') setTimeout(sendTimed, DELAY_MS);
    if (action === 'seen') latencies.push(performance.now() - sentAt);
    if (action === 'flood') stream?.write(Array.from({ length: Number(count) }, (_, id) => eventOf(id)).join(''));
    response.end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, latencies, base: `http://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

export async function listeners(track: Track): Promise<void> {
  const { server, latencies, base } = await startFeed();
  const get = (path: string) => ({ type: 'http', url: base + path });
  const receive = (count: number) => ({
    type: 'receive',
    from: 'feed',
    match: { json: { kind: 'order' } },
    count,
    within: 60,
  });
  const contenderFor = (name: string, testCase: object) => {
    const suite = { before: [{ ...get('/feed'), listen: 'feed' }], testcases: [{ name, ...testCase }] };
    track.write(`${name}.yml`, JSON.stringify(suite));
    return { command: krait('run', `${name}.yml`), requests: 0 };
  };
  try {
    const steps = [get('/soon'), receive(1), get('/seen')];
    await track.race({ latency: contenderFor('latency', { range: LATENCY_ROUNDS, steps }) }, 0);
    const [median, worst] = [LATENCY_ROUNDS / 2, -1].map((at) =>
      latencies
        .toSorted((a, b) => a - b)
        .at(at)
        ?.toFixed(1),
    );
    heading('Workload', 'Result');
    row("From sending a message until the next step's request arrives", `${median} ms, at worst ${worst} ms`);

    for (const count of MESSAGE_COUNTS) {
      const flood = contenderFor('flood', { steps: [get(`/flood/${count}`), receive(count)] });
      const results = await track.race({ flood }, ROUNDS);
      row(`A run whose receive matches and takes ${count.toLocaleString('en')}`, show(results.flood));
    }
  } finally {
    server.close();
  }
}
