import assert from 'node:assert/strict';
import { test } from 'node:test';
import { splitAssertion } from '../../src/suite/compile/words.ts';
import { parseMarkup, parseXml } from '../../src/values/xml/parse.ts';
import { compileXPath } from '../../src/values/xml/query.ts';

const SHOP = `<?xml version="1.0"?><?print wide?>
<s:shop xmlns:s="urn:shop" xmlns="urn:default" xml:lang="en-GB"><!--open-->
<item id="a" price="2">Tea<![CDATA[ & ]]>pot</item><item id="b" price="30" note="">Cup</item>
<box><t:item xmlns:t="urn:shop" id="c">Spoon</t:item></box></s:shop>`;

const select = (path: string, text: string, type?: string) => compileXPath(path)(parseMarkup(text, type)).value;

test('axes, functions and namespaces select what XPath 1.0 says, in document order', () => {
  const rows: [string, string[]][] = [
    ['/shop/item', ['Tea & pot', 'Cup']],
    ['//item/@id', ['a', 'b', 'c']],
    ['//s:item', ['Spoon']],
    ['//box/s:*', ['Spoon']],
    ['//item[1]/text()', ['Tea & pot', 'Spoon']],
    ['/descendant::item[last()]', ['Spoon']],
    ['//item[@price > 9]', ['Cup']],
    ['//item[@note = ""]/@note', ['']],
    ['//box | //item[@id="a"] | //box', ['Tea & pot', 'Spoon']],
    ['//box/preceding-sibling::item[1]', ['Cup']],
    ['//@id[. = "c"]/ancestor::*[2]/item/@id', ['c']],
    ['//@id[. = "b"]/following::item', ['Spoon']],
    ['//box/preceding::item/@id', ['a', 'b']],
    ['//*//item/../@*', ['en-GB']],
    ['//*[name() = "t:item" and local-name() = "item" and namespace-uri() = "urn:shop"]', ['Spoon']],
    ['//item[lang("en")][contains(., "] ") or starts-with(., "C")]', ['Cup']],
    ['/shop[sum(//@price) = 32 and count(id("a b")) = 2]/comment()', ['open']],
    ['/processing-instruction("print")', ['wide']],
  ];
  for (const [path, wanted] of rows) assert.deepEqual(select(path, SHOP), wanted, path);
});

test('HTML is read as a browser reads it, and broken XML is not taken for it', () => {
  assert.deepEqual(select('/html/body/table/tbody/tr/TD', '<table><tr><td>a&nbsp;<td>b'), ['a\u00A0', 'b']);
  assert.deepEqual(select('//p', '<p>a<script>"<p>b"</script>', 'text/html'), ['a"<p>b"']);
  assert.deepEqual(select('//svg/@viewBox', '<!doctype html><svg viewbox="0 1">'), ['0 1']);
  for (const name of ['xlink:href', 'href']) assert.deepEqual(select(`//@${name}`, '<html><svg xlink:href=u>'), ['u']);
  assert.deepEqual(select('/a/B', '<?xml version="1.0"?><a><B/></a>', 'text/html'), ['']);
  assert.throws(() => parseMarkup('<order><id>7</id>'), /unclosed tag: order, at line 1/);
  assert.throws(() => parseMarkup('<p>a', 'application/xml'), /cannot be read as XML/);
  assert.throws(() => parseMarkup('{"a": "<b>"}', 'text/html'), /neither XML nor HTML/);
  assert.throws(() => parseMarkup(`<html>${'<div>'.repeat(1001)}`), /nest more than 1000/);
});

test('entities are expanded within a limit, and external ones are refused', () => {
  const withEntities = (declarations: string, body: string) => `<!DOCTYPE r [${declarations}]><r>${body}</r>`;
  const nested = withEntities(`<!-- <!ENTITY a "no"> --><!ENTITY a "x&#33;"><!ENTITY b '&a;&amp;&a;'>`, '&b;');
  assert.deepEqual(select('/r', nested), ['x!&x!']);
  assert.deepEqual(select('/r', '<!DOCTYPE r SYSTEM "absent.dtd"><r>a</r>'), ['a']);

  const levels = Array.from({ length: 30 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`).join('');
  assert.throws(() => parseXml(withEntities(`<!ENTITY e0 "ha">${levels}`, '&e30;')), /more than 8 MiB/);
  assert.deepEqual(select('/r', withEntities(`<!ENTITY e0 "">${levels}`, '&e30;')), ['']);
  const wide = withEntities(`<!ENTITY a "${'a'.repeat(10_000)}">`, '&a;'.repeat(1000));
  assert.throws(() => parseXml(wide), /more than 8 MiB/);
  assert.throws(() => parseXml(withEntities('<!ENTITY a "&a;">', '&a;')), /nest more than 100/);
  assert.throws(() => parseXml(withEntities('<!ENTITY a SYSTEM "package.json">', '&a;')), /&a; is external/);
  assert.throws(() => parseXml(withEntities('<!ENTITY a "<b/>">', '&a;')), /holds markup/);
  assert.throws(() => parseXml('<r>&constructor;</r>'), /undefined entity/);
});

test('a malformed path is refused without a document', () => {
  const paths = ['//', '//a[', '//a/', '//a[@b="c]', '//a = 1', '//a | b', '//a[$x]', '//a[ends-with(., "b")]'];
  for (const path of [...paths, '//a[contains(.)]', '//a[count(1)]', '//namespace::*', '//sideways::a']) {
    assert.throws(() => compileXPath(path), /^SyntaxError: invalid XPath/, path);
  }
});

test('an XPath keeps its spaces and quotes when an assertion is split', () => {
  for (const path of ['//a[@b = "c ] d"]', `//a[. = "it's"]`, String.raw`//a[. = '\']`, '//a | //b', '//a[b c']) {
    assert.deepEqual(splitAssertion(`${path} ShouldEqual "x y"`), [path, 'ShouldEqual', 'x y']);
  }
});

test('a path that misses only by a slip names the path that matches', () => {
  const page = parseMarkup('<html><input name=csrf title=t><p class="alert error">\n Sold out\n</p><b>1</b>');
  const rows = [
    ['//p[0]', '//p[1]'],
    ['//input[@name=csrf]', '//input[@name="csrf"]'],
    ['//b/text', '//b/text()'],
    ['//b[text = 1]', '//b[text() = 1]'],
    ['//input/name', '//input/@name'],
    ['//input[name="csrf"]', '//input[@name="csrf"]'],
    ['//p[@class="error"]', '//p[contains(concat(" ", @class, " "), " error ")]'],
    ['//p[. = "Sold out"]', '//p[normalize-space(.) = "Sold out"]'],
    ...['//title', '//p[@class="err"]', '//p[. = "Sold"]', '//p[2]', '//p[. = "[a=b]"]', '//p/name'].map((one) => [
      one,
    ]),
  ];
  for (const [path, meant] of rows) assert.equal(compileXPath(path)(page).nearMiss, meant, path);
});
