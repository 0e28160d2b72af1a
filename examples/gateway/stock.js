// A plain node:http service that reports its calls through Krait's middleware.
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { recordCalls } from 'krait-runner/middleware';

const record = recordCalls({ service: 'stock', collector: process.env.COLLECTOR_URL });
let reservations = 0;

async function reserve(request, response) {
  const { item } = await json(request);
  const [status, body] = item === 'unicorn' ? [409, { error: 'sold out' }] : [201, { id: `r${++reservations}` }];
  response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body));
}

const server = createServer((request, response) => record(request, response, () => reserve(request, response)));
server.listen(0, '127.0.0.1', () => console.log(`listening on http://127.0.0.1:${server.address().port}`));
