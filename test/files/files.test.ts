import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { test } from 'node:test';
import { decodeCharset, decodeFile } from '../../src/files/encoding.ts';
import { isGlob, matchFiles, statOf } from '../../src/files/glob.ts';
import { readWhole } from '../../src/files/read.ts';
import { importUserModule } from '../../src/files/user-module.ts';
import { writeWhole } from '../../src/files/write.ts';
import { trustedAuthorities } from '../../src/net/trust.ts';
import { Project } from '../support/krait.ts';
import { assertGives } from '../support/table.ts';

const bytes = (text: string) => Buffer.from(text, 'latin1');

test('UTF-16 is known by its mark or by its zeros', () => {
  assertGives(
    (text) => decodeFile(bytes(text)).text,
    [
      ['\xff\xfe\xac\x20', '€'],
      ['\xfe\xff\x20\xac', '€'],
      ['a\0b\0', 'ab'],
      ['\0a\0b', 'ab'],
      ['\0\0', '\0\0'],
      ['\0', '\0'],
      ['\xffa', 'ÿa'],
      ['\xfea', 'þa'],
      ['a\xfe', 'aþ'],
      ['a\xff', 'aÿ'],
    ],
  );
});

test('bytes that are not UTF-8 are guessed, alone if they are the exception', () => {
  assertGives(
    (text) => decodeFile(bytes(text)),
    [
      ['\xef\xbb\xbf\xc3\xa9', { text: 'é' }],
      ['a\x80\xe9', { text: 'a€é', firstGuess: '€' }],
      ['\xc3\xa9\x80', { text: 'Ã©€', firstGuess: '€' }],
      ['\xef\xbb\xbf\xc3\xa9\xe2\x82\xac\xf0\x9f\x98\x80\x93', { text: 'é€😀“', firstGuess: '“' }],
    ],
  );
  assertGives(
    (text, charset) => decodeCharset(bytes(text), charset),
    [
      ['\xe9', 'ISO-8859-1', 'é'],
      ['\xc3\xa9', 'no-such', 'é'],
      ['\xef\xbb\xbfa', 'UTF8', '\ufeffa'],
      ['\xef\xbb\xbfa', 'utf-8', '\ufeffa'],
    ],
  );
});

test('a glob goes folder by folder, takes parentheses as they are, and leaves out node_modules', () => {
  const names = ['.x/a.yml', 'a/z.yml', 'a (1)/b.yml', 'a-b/a.yml', 'node_modules/m.yml'];
  const { folder, path } = new Project(Object.fromEntries(names.toReversed().map((name) => [name, ''])));
  assert.deepEqual(matchFiles('**/*.yml', folder), names.slice(0, -1));
  assert.deepEqual(matchFiles('a (1)/*', folder), ['a (1)/b.yml']);
  assert.deepEqual(matchFiles('node_modules/*', folder), ['node_modules/m.yml']);
  assertGives(isGlob, [
    ['a*', true],
    ['{a,b}', true],
    ['a (1)', false],
  ]);
  assert.deepEqual([statOf(path('a')).isDirectory(), statOf(path('none')), statOf('\0')], [true, undefined, undefined]);
});

test('a file or a pipe is read up to exactly its limit', () => {
  const { path } = new Project({ file: 'abc' });
  execFileSync('mkfifo', [path('pipe')]);
  const throughPipe = (limit: number) => {
    spawn('sh', ['-c', 'cat file > pipe'], { cwd: path('.') });
    return readWhole(path('pipe'), limit);
  };
  for (const read of [(limit: number) => readWhole(path('file'), limit), throughPipe]) {
    assert.equal(String(read(3)), 'abc');
    assert.throws(() => read(2), /it is larger than/);
  }
});

test('a file is written into new folders, and a failed write leaves nothing', () => {
  const project = new Project();
  writeWhole(project.path('a/b/c'), 'text');
  assert.equal(project.read('a/b/c'), 'text');
  assert.throws(() => writeWhole(project.path('a/b'), 'text'));
  assert.deepEqual(project.list('a'), ['b']);
});

test("the machine's authorities are trusted, and those that the environment adds", () => {
  const { path } = new Project({ system: 'SYSTEM', extra: 'EXTRA' });
  assertGives(
    (SSL_CERT_FILE, NODE_EXTRA_CA_CERTS) => trustedAuthorities({ SSL_CERT_FILE, NODE_EXTRA_CA_CERTS }),
    [
      [path('system'), path('extra'), ['SYSTEM', 'EXTRA']],
      [path('system'), path('none'), ['SYSTEM']],
    ],
  );
  assert.match(trustedAuthorities({}).join(), /BEGIN CERTIFICATE/);
});

test("a user's module gives its exports, however it was written", async () => {
  const files = {
    'a.mjs': 'export default { value: 1 };',
    'b.cjs': 'exports.__esModule = true; exports.default = { value: 1 };',
    'c.mts': 'export default { value: 1 as number };',
    'd.cts': 'module.exports = Object.assign(() => {}, { value: 1 as number });',
  };
  const { path } = new Project(files);
  for (const name of Object.keys(files)) assert.equal((await importUserModule(path(name))).default.value, 1, name);
});
