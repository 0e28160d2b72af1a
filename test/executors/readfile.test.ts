import { test } from 'node:test';
import { assertHolds, stepsFail, stepsPass, stepsWarn } from '../support/krait.ts';

test('a file gives its text, its data and its details', () =>
  stepsPass(
    `
    - script: chmod 640 data/a.json; TZ=UTC touch -t 200109090146.40 data/a.json
    - type: readfile
      path: data/a.json
      assertions:
      - result.content ShouldEqual {"n":1.0}
      - result.contentjson.n ShouldEqual 1.0
      - result.size.data_a.json ShouldEqual 9
      - result.mod.data_a.json ShouldEqual -rw-r-----
      - result.modtime.data_a.json ShouldEqual 1000000000
    - type: readfile
      path: data/b.yml
      assertions: [result.contentjson.list.list1 ShouldEqual é, $.on ShouldEqual yes]`,
    { 'data/a.json': '{"n":1.0}', 'data/b.yml': Buffer.from('\uFEFFlist: [a, é]\r\non: yes\r\n', 'utf16le') },
  ));

test('a glob joins its files in order', () =>
  stepsWarn(
    `
    - type: readfile
      path: "**/*.txt"
      assertions:
      - result.content ShouldEqual abcdef
      - result.contentjson ShouldBeEmpty
      - result.md5sum ShouldHaveLength 2
      - result.md5sum.1.txt ShouldEqual 900150983cd24fb0d6963f7d28e17f72`,
    '**/*.txt is not valid JSON',
    { 'sub/2.txt': 'def', '1.txt': 'abc' },
  ));

test('a missing file fails by default, and can be asserted', async () => {
  assertHolds(
    (await stepsFail('- {type: readfile, path: gone.txt}\n')).stdout,
    'cannot read gone.txt: no such file',
    's.yml:4:5',
  );
  assertHolds((await stepsFail('- {type: readfile, path: "*.gone"}\n')).stdout, 'no file matches');
  await stepsPass('- {type: readfile, path: gone.txt, assertions: [result.err ShouldNotBeEmpty]}\n');
});

test('a JSON file that cannot be parsed draws a warning', async () => {
  const steps = '- {type: readfile, path: a.json, assertions: [result.contentjson.errors ShouldBeEmpty]}\n';
  const { stdout } = await stepsFail(steps, { 'a.json': '{"errors": [NaN]}' }, ['--strict']);
  assertHolds(stdout, 'a.json cannot be parsed');
});

test('a named pipe is read, and one that nobody writes to does not outlast the timeout', () =>
  stepsPass(`
    - script: mkfifo used idle; (sleep 0.2; printf hello > used) > /dev/null 2>&1 &
    - {type: readfile, path: used, assertions: [result.content ShouldEqual hello]}
    - {type: readfile, path: idle, timeout: 100ms, expect_error: true}
  `));

test('a binary file is in contentbytes, and using its garbled text warns', async () => {
  const files = { 'a.png': Buffer.from('89504e470d0a1a0aff00', 'hex'), 'latin.txt': Buffer.from('café', 'latin1') };
  await stepsPass(
    `
    - type: readfile
      path: a.png
      assertions: [result.contentbytes ShouldEqual iVBORw0KGgr/AA==, result.content ShouldContainSubstring PNG]
      vars: {bytes: {from: result.contentbytes}, sum: {from: result.md5sum.a.png}}
    - assertions: ['sum ShouldEqual {{hashOf "md5" .bytes}}']
    - {type: readfile, path: latin.txt, assertions: [result.content ShouldEqual café], vars: {x: {from: result.content}}}`,
    files,
  );
  await stepsWarn('- {type: readfile, path: a.png, vars: {x: {from: result.content}}}', 'a.png is binary', files);
  await stepsWarn(
    '- {type: readfile, path: a.png, assertions: [result.content ShouldNotEqual x]}',
    'contentbytes',
    files,
  );
});
