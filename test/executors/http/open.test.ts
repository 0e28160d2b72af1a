import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'node:test';
import { openRequest } from '../../../executors/http/open.ts';
import { listen, serve } from '../../support/servers.ts';

const context = {
  signal: new AbortController().signal,
  env: {},
  provided: {},
  resource: async (_, { open }) => open(),
  attach() {},
  explain() {},
};

test('a request can end with the head of its response, and closing the body hangs up', async (t) => {
  let hungUp: Promise<unknown>;
  const { url } = await serve(t, (request, response) => {
    if (request.url === '/old') return response.writeHead(302, { Location: '/new' }).end('moved');
    hungUp = once(response, 'close');
    response.write(request.headers.authorization);
  });
  const { result, stream } = await openRequest({ url: `${url}/old`, auth: { bearer: 'a' } }, context);
  assert.deepEqual([result.statuscode, String(await once(stream, 'data'))], [200, 'Bearer a']);
  stream.destroy();
  await hungUp;
});

test('an upgrade hands over the socket, with what came right behind the head', async (t) => {
  const server = createServer().on('upgrade', (_, socket) => {
    socket.write('HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: echo\r\n\r\nhello');
    socket.pipe(socket);
  });
  const { url } = await listen(t, server);
  const { result, stream } = await openRequest({ url, headers: { Upgrade: 'echo' } }, context);
  assert.deepEqual([result.statuscode, String(await once(stream, 'data'))], [101, 'hello']);
  stream.write('again');
  assert.equal(String(await once(stream, 'data')), 'again');
  stream.destroy();
});
