import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, suiteOf } from '../../support/krait.ts';
import { assertVerdicts, judgeCases } from '../../support/verdicts.ts';

const files = {
  'greek.xml': Buffer.from('<?xml version="1.0" encoding="ISO-8859-7"?><a>\xE1</a>', 'latin1'),
  'russian.html': Buffer.from('<html><meta charset="windows-1251"><p>\xE0</p>', 'latin1'),
  'order.xml':
    '<s:Envelope xmlns:s="urn:s"><order id="7"><total>42</total><item>a</item><item>b</item></order></s:Envelope>',
  'page.html': '<!DOCTYPE html><title>In</title><input name=csrf value=k7><table><tr><td>1</table>',
};
const readOrder = { type: 'readfile', path: 'order.xml' };

test('an XPath is judged by how it ended', () =>
  assertVerdicts(
    [readOrder],
    [
      ['//order[@id = "7"]/total ShouldEqual 42', 'silent'],
      [{ '//order[@id = "7"]/item ShouldEqual': ['a', 'b'] }, 'silent'],
      ['//total ShouldEqual 41', 'fails', '42'],
      ['//item ShouldEqual a', 'fails', '2 matches'],
      ['//item ShouldHaveLength 2', 'silent'],
      ['//total ShouldNotExist', 'fails'],
      ['//fault ShouldNotExist', 'silent'],
      ['//order[@id="8"]/total ShouldNotExist', 'silent'],
      ['//order/price ShouldEqual 1', 'fails', '//order has no price; it has total, item'],
      ['//fault ShouldNotEqual 1', 'warns'],
      ['//fault ShouldNotContain 1', 'notes'],
      ['//Total ShouldNotExist', 'warns', 'did you mean "//total"?'],
      ['/total ShouldNotExist', 'warns', 'did you mean "//total"?'],
      ['//order[totl > 1] ShouldNotExist', 'warns', 'did you mean "//order[total > 1]"?'],
      ['//order[2]/total ShouldNotExist', 'warns'],
      ['//soap:Fault ShouldNotExist', 'warns', 'declares no prefix "soap"'],
      ['//order/@id/x ShouldNotExist', 'warns', 'is no element'],
      ['//order[ ShouldNotExist', 'warns', 'invalid XPath'],
      ['count(//item) ShouldEqual 2', 'fails', 'ShouldHaveLength'],
    ],
    files,
  ));

test('an XPath reads a body of any type, an output and a file, and says when there is nothing to read', async (t) => {
  const latin = Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><a>é</a>', 'latin1');
  const server = createServer((request, response) => {
    response.setHeader('Content-Type', request.url.slice(1)).end(request.url.includes('vnd') ? latin : '<a>é</a>');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close());
  const get = (type: string) => ({ type: 'http', url: `http://127.0.0.1:${server.address().port}/${type}` });
  const page = { type: 'readfile', path: 'page.html' };
  const rows = [
    [get('application/vnd.shop+xml'), '/a ShouldEqual é', 'silent'],
    [get('application/soap+xml'), '/a ShouldEqual é', 'silent'],
    [get('text/html'), '/html/body/a ShouldEqual é', 'silent'],
    [{ ...get('text/xml'), skip_body: true }, '//b ShouldNotExist', 'warns'],
    [{ script: 'cat order.xml' }, '//total ShouldEqual 42', 'silent'],
    [{ script: 'head -c 60 order.xml' }, '//item ShouldNotExist', 'warns'],
    [{ script: 'echo {}' }, '//item ShouldNotExist', 'warns'],
    [{ script: 'true' }, '//item ShouldNotEqual a', 'warns'],
    [{ type: 'readfile', path: 'absent.xml' }, '//item ShouldNotExist', 'warns'],
    [{ type: 'readfile', path: 'greek.xml' }, '/a ShouldEqual α', 'silent'],
    [{ type: 'readfile', path: 'russian.html' }, '//p ShouldEqual а', 'silent'],
    [{ type: 'order' }, '//total ShouldEqual 42', 'silent'],
    [page, '//thead ShouldNotExist', 'silent'],
    [page, '//table/tr ShouldNotExist', 'warns'],
  ];
  const executor = `executor: order
steps: [{script: "echo '<o><total>42</total></o>'", vars: {out: {from: result.systemout}}}]
output: {xml: "{{.out}}", state: done}`;
  const cases = rows.map(([step, assertion]) => [{ ...step, assertions: [assertion] }]);
  const judged = await judgeCases(cases, { ...files, 'lib/order.yml': executor });
  assert.deepEqual(
    judged.map(({ verdict }) => verdict),
    rows.map(([, , verdict]) => verdict),
  );
});

test('a capture takes the only match, and a variable whose name starts with a slash comes first', async () => {
  const capturing = (capture: object, assertion: unknown) => [
    { ...readOrder, vars: { x: capture } },
    { assertions: [assertion] },
  ];
  const judged = await judgeCases(
    [
      capturing({ from: '//total' }, 'x ShouldEqual 42'),
      capturing({ from: '//item' }, 'x ShouldHaveLength 2'),
      capturing({ from: '//item', first: true }, 'x ShouldEqual a'),
      capturing({ from: '//fault', default: 'none' }, 'x ShouldEqual none'),
      capturing({ from: '/Envelope' }, 'x ShouldEqual mine'),
      capturing({ from: '//total' }, '/Envelope ShouldEqual mine'),
      capturing({ from: '//total' }, '//order/@id ShouldEqual 7'),
      capturing({ from: '//totl' }, 'x ShouldExist'),
    ],
    files,
    { vars: { '/Envelope': 'mine' } },
  );
  assertHolds(judged.pop().text, 'cannot capture "x"', 'did you mean "//total"?');
  for (const { verdict, text } of judged) assert.equal(verdict, 'silent', text);
});

test('check refuses a malformed XPath, and accepts a sound one', async () => {
  const suite = suiteOf(`
    - script: echo
      assertions: ['//a[@b = "c d"] ShouldExist', '//a[ends-with(., "b")] ShouldExist']
      vars: {x: {from: //a/}}`);
  const { output, status } = await new Project({ 's.yml': suite }).krait(['check', 's.yml']);
  assert.notEqual(status, 0);
  assertHolds(output, 'invalid XPath: unknown function ends-with', '"//a/" does not follow');
  assertLacks(output, 'does not start with result', '"//a[@b');
});
