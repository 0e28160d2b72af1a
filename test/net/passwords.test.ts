import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { parseDsn as parseMysqlDsn } from '../../executors/sql/mysql/dsn.ts';
import { keywordsOf } from '../../executors/sql/postgres/dsn.ts';
import { InputError } from '../../src/contract/executor.ts';
import { hasPasswordKeys, secretPartsOf } from '../../src/contract/secret-keys.ts';
import { passwordsIn } from '../../src/net/passwords.ts';
import { fuzzing, textsOf } from '../support/fuzz.ts';

const distinct = (value, kind) => [...new Set(passwordsIn(value, kind))];

test('the secret mark counts at any depth of a schema', () => {
  const password = { secret: 'password' };
  const schema = {
    properties: {
      logins: { items: { properties: { password } } },
      tokens: { additionalProperties: password },
    },
  };
  const input = { name: 'plain', logins: [{ user: 'ann', password: 'one' }], tokens: { any: 'two' } };
  assert.deepEqual(secretPartsOf(input, schema), [
    ['one', 'password'],
    ['two', 'password'],
  ]);
  assert.equal(hasPasswordKeys(schema), true);

  const tree = { items: undefined, additionalProperties: false };
  tree.items = tree;
  assert.equal(hasPasswordKeys(tree), false);
});

test("a server's password is found without a scheme, and whatever it holds", () => {
  assert.deepEqual(distinct(['host:9092', 'ann:walrus-1@host:9092'], 'server'), ['walrus-1']);
  assert.deepEqual(distinct('mongodb://ann:wal rus/1@host', 'server'), ['wal rus/1']);
  assert.deepEqual(distinct('mongodb://host/?tlsCertificateKeyFilePassword=walrus-1', 'server'), ['walrus-1']);
  assert.deepEqual(distinct('redis://wal rus@host', 'server'), ['wal rus']);
  assert.deepEqual(distinct('ann:postgres@host', 'server'), ['ann:postgres']);
  assert.deepEqual(distinct('tcp://username@host', 'server'), []);
  assert.deepEqual(distinct('mailto:someone@example.test', 'address'), []);
});

test('of headers only the authorization is secret, and of a private key not its path', () => {
  assert.deepEqual(distinct({ authorization: 'Bearer walrus-1', accept: 'text/plain' }, 'headers'), ['walrus-1']);
  const line = 'QUJDREVGR0hJSktMTU5PUFFS';
  assert.deepEqual(distinct(`-----BEGIN PRIVATE KEY-----\n${line}\n-----END PRIVATE KEY-----`, 'privateKey'), [line]);
  assert.deepEqual(distinct('/home/someone/keys/id_ed25519', 'privateKey'), []);
});

test('a DSN without a password has nothing to hide', () => {
  for (const dsn of ['postgres://someone@/db?host=/run', 'host=::1 user=someone@corp', 'file:someone@corp.db']) {
    assert.deepEqual(distinct(dsn, 'dsn'), [], dsn);
  }
});

test('the password that a driver reads from a DSN is one that is hidden', () => {
  const fromPostgres = (dsn) => keywordsOf(dsn, {}).get('password');
  const fromMysql = (dsn) => parseMysqlDsn(dsn).password;
  const forms = [
    [(text) => `postgres://walrus:${text}@h/db`, fromPostgres],
    [(text) => `postgres://u@h/db?password=${text}`, fromPostgres],
    [(text) => `user=u password='${text.replace(/['\\]/g, '\\$&')}' host=h`, fromPostgres],
    [(text) => `mysql://u@corp:${text}@h/db`, fromMysql],
    [(text) => `walrus:${text}@tcp(h:1)/db?x=a@b`, fromMysql],
  ];
  const noise = textsOf(['://', ':', '@', '/', '?', '=', '%40', '+', '#', '(', ')', ' ', "'", '"', '\\', '1'], 4);
  const check = ([write, read], before, after) => {
    const dsn = write(`${before}walrus${after}`);
    try {
      const password = read(dsn);
      if (password?.includes('walrus')) assert.ok(passwordsIn(dsn, 'dsn').includes(password), dsn);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  };
  fc.assert(fc.property(fc.constantFrom(...forms), noise, noise, check), fuzzing(3000));
});
