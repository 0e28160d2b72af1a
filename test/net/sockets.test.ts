import assert from 'node:assert/strict';
import { connect, createServer } from 'node:net';
import { test } from 'node:test';
import { parseHostAndPort } from '../../src/net/host-and-port.ts';
import { withOwnedSockets } from '../../src/net/owned-sockets.ts';
import { listen } from '../support/servers.ts';
import { assertGives } from '../support/table.ts';

test('an address is a host, perhaps in brackets, and a port', () => {
  assertGives(parseHostAndPort, [
    [' db.local:65535 ', 22, { host: 'db.local', port: 65_535, name: 'db.local:65535' }],
    ['db', 1, { host: 'db', port: 1, name: 'db:1' }],
    ['::1', 22, { host: '::1', port: 22, name: '[::1]:22' }],
    ['[FE80::1]:80', 22, { host: 'FE80::1', port: 80, name: '[FE80::1]:80' }],
    ['db', undefined, undefined],
  ]);
  for (const text of ['', 'db:0', 'db:65536', 'db:x', 'a b', 'ada@db', 'tcp://db', '[db:1', '[x]']) {
    assert.equal(parseHostAndPort(text, 22), undefined, text);
  }
});

test('the sockets that some work opened are destroyed after it, and no others', async (t) => {
  const { port } = await listen(t, createServer());
  const open = () => connect(port, '127.0.0.1').on('error', () => {});
  const elsewhere = Promise.resolve().then(open);
  const own = await withOwnedSockets(async (sockets) => {
    const socket = open();
    await elsewhere;
    assert.deepEqual(sockets, [socket]);
    return socket;
  });
  assert.deepEqual([own.destroyed, (await elsewhere).destroyed], [true, false]);
});
