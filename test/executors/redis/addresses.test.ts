import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { cli, needsRedis, startCluster, startRedis, startSentinel } from '../../services/redis.ts';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass } from '../../support/krait.ts';
import { closedPort, makeCertificate } from '../../support/servers.ts';
import { judgeCases, type Verdict } from '../../support/verdicts.ts';

const step = (dialURL: string, commands: string[], keys = {}) => ({ type: 'redis', dialURL, commands, ...keys });
const answering = (index: number, text: string) => ({
  assertions: [`result.commands[${index}].response ShouldEqual ${text}`],
});

async function assertSteps(rows: [step: object, verdict: Verdict, says?: string][], files = {}) {
  const judged = await judgeCases(
    rows.map(([one]) => [one]),
    files,
  );
  for (const [index, [, verdict, says = '']] of rows.entries()) {
    assert.equal(judged[index].verdict, verdict, `${index}: ${judged[index].text}`);
    assertHolds(judged[index].text, says);
  }
}

describe('addresses of Redis', needsRedis, () => {
  test('each part of an address is used, noted or refused', async (t) => {
    const { url, port, service } = await startRedis('--user', 'ada', 'on', '>a+b-1815', '~*', '+@all');
    t.after(() => service.stop());
    for (const database of ['0', '2']) cli(port, '-n', database, 'SET', 'kept', '1');
    const flush = (rest: string) => step(url + rest, ['FLUSHDB']);
    await assertSteps([
      [flush('?db=2'), 'silent'],
      [flush('/2?db=2&dial_timeout=3s'), 'notes', 'dial_timeout in dialURL'],
      [step(`${url}?username=ada&password=a+b-1815`, ['ACL WHOAMI'], answering(0, 'ada')), 'silent'],
      [step(`redis://ada@127.0.0.1:${port}?password=a%2Bb-1815`, ['ACL WHOAMI'], answering(0, 'ada')), 'silent'],
      [flush('?username=ada'), 'fails'],
      [flush('/0?db=2'), 'fails', 'two different values for db'],
      [flush('?db=0&db=2'), 'fails', 'two different values for db'],
      [flush('?db='), 'fails', 'must be a number'],
      [flush('?databse=2'), 'fails', 'did you mean "database"?'],
      [flush('#2'), 'fails', 'a part after #'],
      [flush(`,127.0.0.1:${port}`), 'fails', 'takes one host'],
      [flush('?ssl_cert_reqs=none'), 'fails', 'ignore_verify_ssl'],
      [{ ...flush('?ssl=true'), timeout: 1 }, 'fails'],
      [{ ...flush(''), tls_root_ca: 'ca.pem' }, 'fails', 'starts with rediss://'],
      [step('redis://127.0.0.1:0', ['FLUSHDB']), 'fails', 'the port must be'],
    ]);
    assert.deepEqual([cli(port, 'DBSIZE'), cli(port, '-n', '2', 'DBSIZE')], ['1\n', '0\n']);
  });

  test('the TLS keys give an authority and a client certificate, and a connection is not shared across them', async (t) => {
    const files = makeCertificate('localhost');
    const pki = new Project(files);
    const tlsPort = await closedPort();
    const { service } = await startRedis(
      ...['--tls-port', String(tlsPort), '--tls-ca-cert-file', pki.path('cert')],
      ...['--tls-cert-file', pki.path('cert'), '--tls-key-file', pki.path('key')],
    );
    t.after(() => service.stop());
    const ping = (keys: object, url = `rediss://localhost:${tlsPort}`) => step(url, ['PING'], keys);
    const pair = { tls_client_cert: 'cert', tls_client_key: 'key' };
    await assertSteps(
      [
        [ping({ ...pair, tls_root_ca: 'cert' }), 'silent'],
        [ping({ ...pair, ignore_verify_ssl: true }, `redis://localhost:${tlsPort}?ssl=true`), 'silent'],
        [ping(pair), 'fails', 'self-signed certificate'],
        [ping({ tls_root_ca: 'cert' }), 'fails', 'cannot connect'],
      ],
      files,
    );
  });

  test('commands, transactions and listeners follow a cluster to the node that has their key', async (t) => {
    const [near, far] = await startCluster(t);
    // The slot of {b} is on its way to the other node, so a key that is not there yet is answered with ASK.
    const slot = cli(near.port, 'CLUSTER', 'KEYSLOT', 'b').trim();
    cli(far.port, 'CLUSTER', 'SETSLOT', slot, 'IMPORTING', near.id);
    cli(near.port, 'CLUSTER', 'SETSLOT', slot, 'MIGRATING', far.id);
    await assertSteps([
      [step(near.url, ['INCR a', 'INCR c', 'INCR a', 'DBSIZE'], answering(3, '1')), 'silent'],
      [step(near.url, ['MULTI', 'INCR a', 'INCR a', 'EXEC', 'GET c'], answering(4, '1')), 'silent'],
      [step(near.url, ['WATCH a', 'MULTI', 'INCR a', 'EXEC']), 'silent'],
      [step(near.url, ['SET b moving', 'GET b'], answering(1, 'moving')), 'silent'],
      [step(near.url, ['WATCH c', 'MULTI', 'INCR a', 'EXEC']), 'fails', 'the earlier WATCH holds only on this node'],
      [step(near.url, ['MULTI', 'INCR c', 'INCR a', 'EXEC']), 'fails', 'the earlier MULTI'],
    ]);
    assert.deepEqual(
      [cli(far.port, 'GET', 'a'), cli(near.port, 'GET', 'c'), cli(far.port, 'DBSIZE')],
      ['5\n', '1\n', '2\n'],
    );
    await stepsPass(`
      - {type: redis, dialURL: "${near.url}", listen: events, stream: "{a}log"}
      - {type: redis, dialURL: "${near.url}", commands: ["XADD {a}log * n 1"]}
      - {type: receive, from: events}`);
  });

  test('sentinels lead to the master of the moment, and never to a replica', async (t) => {
    const [first, second] = [
      await startRedis('--requirepass', 'walrus-one'),
      await startRedis('--requirepass', 'walrus-one'),
    ];
    t.after(() => Promise.all([first.service.stop(), second.service.stop()]));
    const port = await startSentinel(t, `sentinel monitor main 127.0.0.1 ${first.port} 1`, 'requirepass walrus-two');
    const hosts = `127.0.0.1:${await closedPort()},127.0.0.1:${port}`;
    const url = (master: string) => `redis+sentinel://walrus-one@${hosts}/${master}/3?sentinel_password=walrus-two`;
    const at = (server: number, ...words: string[]) => cli(server, '--no-auth-warning', '-a', 'walrus-one', ...words);
    const atSentinel = (words: string) => `redis-cli -h 127.0.0.1 -p ${port} -a walrus-two SENTINEL ${words}`;
    await stepsPass(`
      - {type: redis, dialURL: "${url('main')}", commands: [SET where first]}
      - script: ${atSentinel('REMOVE main')} && ${atSentinel(`MONITOR main 127.0.0.1 ${second.port} 1`)}
      - {type: redis, dialURL: "${url('main')}", commands: [SET where second]}`);
    assert.deepEqual(
      [first, second].map((server) => at(server.port, '-n', '3', 'GET', 'where')),
      ['first\n', 'second\n'],
    );

    at(second.port, 'REPLICAOF', '127.0.0.1', String(first.port));
    const { output } = await stepsFail(
      ['main', 'other'].map((name) => `- {type: redis, dialURL: "${url(name)}", commands: [GET where]}\n`).join(''),
    );
    assertHolds(output, 'connection refused', 'is no longer the master', 'it knows no such master');
    assertLacks(output, 'walrus');
  });
});
