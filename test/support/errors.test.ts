import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { describeNetworkError } from '../../src/net/network-error.ts';
import { passwordsIn } from '../../src/net/passwords.ts';
import { codeOf, describeFileError, describeThrown, messageOf } from '../../src/support/errors.ts';
import { assertGives } from './table.ts';

const errorWith = (fields: object, message = 'raw') => Object.assign(new Error(message), fields);

test('anything that is thrown has a message, and only errors have codes', () => {
  assertGives(messageOf, [
    ['text', 'text'],
    [runInNewContext('new Error("other realm")'), 'other realm'],
  ]);
  assertGives(codeOf, [
    [errorWith({ code: 'A' }), 'A'],
    [errorWith({ code: 1 }), undefined],
    [{ code: 'A' }, undefined],
  ]);
});

test('the errors of files and networks are put in plain words', () => {
  assertGives(
    (code) => describeFileError(errorWith({ code })),
    [
      ['EACCES', 'permission denied'],
      ['EPERM', 'permission denied'],
      ['EEXIST', 'a file is in the way'],
      ['EISDIR', 'it is a folder'],
      ['ENOSPC', 'the disk is full'],
      ['ENOTDIR', 'a part of the path is not a folder'],
      ['EROFS', 'the file system is read-only'],
      ['EOTHER', 'raw'],
    ],
  );
  assertGives(
    (fields) => describeNetworkError(errorWith(fields)),
    [
      [{ code: 'ENOTFOUND' }, 'no such host'],
      [{ code: 'EAI_AGAIN' }, 'the host name could not be looked up'],
      [{ code: 'ECONNRESET' }, 'connection reset by the server'],
      [{ code: 'EHOSTUNREACH' }, 'the host cannot be reached'],
      [{ code: 'ENETUNREACH' }, 'the network cannot be reached'],
      [{ code: 'ETIMEDOUT' }, 'the connection timed out'],
      [{ errors: [errorWith({ code: 'ECONNREFUSED' })] }, 'connection refused'],
      [{ errors: [] }, 'raw'],
      [{ errors: 'many' }, 'raw'],
      [{ library: 'SSL', reason: 'bad key' }, 'TLS: bad key'],
      [{ reason: 'other' }, 'raw'],
      [{ library: 'SSL' }, 'raw'],
    ],
  );
  assertGives(describeNetworkError, [['text', 'text']]);
});

test("what users' code throws names their own line", () => {
  const foreign = [
    'f (/p/node_modules/a/i.js:1:2)',
    'node:events:3:4',
    '/k/dist/packages/c.cjs:5:6',
    '/k/dist/command/c.cjs:7:8',
    '/k/dist/chunks/c.js:9:10',
  ];
  const thrownAt = (...frames: string[]) =>
    errorWith({ stack: ['Error: failed at a.js:1:1', ...frames].join('\n    at ') }, ' broke\nRequire stack:\n- x y');
  assertGives(describeThrown, [
    [thrownAt(...foreign, 'handle (/p/app.js:12:34)'), 'broke (app.js:12)'],
    [thrownAt('/p/top.js:5:6'), 'broke (top.js:5)'],
    [thrownAt(...foreign), 'broke'],
    [errorWith({ stack: undefined }), 'raw'],
    ['text', 'text'],
  ]);
});

test('a password is found in every form of address', () => {
  assertGives(
    (text) => [...new Set(passwordsIn(text, 'address'))],
    [
      ['amqp://ada:walrus%40tusk@host/', ['walrus%40tusk', 'walrus@tusk']],
      ['redis://walrus@host', ['walrus']],
      ['rediss://walrus@host', ['walrus']],
      ['ada:wal rus@tcp(host)/db', ['wal rus']],
      ['dsn: "ada:walrus@/db"', ['walrus']],
      ['ada:walrus@db.local:3306/shop', ['walrus']],
      ['ada:walrus@db.local/shop', ['walrus']],
      ['ada/walrus@db.local:1521/shop', ['walrus']],
      ['user=ada password=wal\\ rus host=h', ['wal\\ rus', 'wal rus']],
      ["PASSWORD = 'wal \\' rus' host=h", ["wal \\' rus", "wal ' rus"]],
      ['dsn: "password=walrus"', ['walrus']],
      ['db://host?password=walrus&user=ada', ['walrus']],
      ['dsn=ada:walrus@tcp(host)/db', ['walrus']],
      ['DSN=shop; Pwd = {wal;}}rus};UID=ada', ['wal;}}rus']],
      ['PWD=walrus;DSN=shop', ['walrus']],
      ['PWD=/home/ada', []],
      ['amqp://ada:wal rus@host/', ['wal rus']],
      ['host=h sslpassword=walrus', ['walrus']],
      ['file:a.db?_auth&_auth_pass=walrus', ['walrus']],
      ['{"url":"redis://host:6379","to":"ada@shop.test"}', []],
      ['-----BEGIN EC PRIVATE KEY-----\nwalrus\ntusk\n-----END EC PRIVATE KEY-----', ['walrus\ntusk']],
      ['-----BEGIN PUBLIC KEY-----\nwalrus\n-----END PUBLIC KEY-----', []],
      ["password='open walrus", ["'open walrus"]],
      ['https://host/a:b', []],
      ['mail ada/walrus@db.local:1521/shop', []],
      ['postgres://ada:{{.password}}@host', []],
      ["password='{{.password}}'", []],
    ],
  );
  assertGives(
    (text) => passwordsIn(text, 'password'),
    [
      ['a', ['a']],
      ['{{.word}}', []],
      ['a{{b}}', ['a{{b}}']],
    ],
  );
});

test('a password that is a common word is hidden only with what stands beside it', () => {
  assertGives(
    (text) => passwordsIn(text, 'address'),
    [
      ['pg://ada:postgres@host:1', ['ada:postgres']],
      ['pg://ada:short@host:1', ['ada:short']],
      ['pg://lovelace:lovelace@host:1', ['lovelace:lovelace']],
      ['redis://short@host', ['short@']],
      ['host=h password=oracle', ['password=oracle']],
    ],
  );
});
