import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { needsBrowser } from '../../support/browser.ts';
import { assertHolds, Project, suiteOf } from '../../support/krait.ts';
import { useBrowser } from './browse.ts';

const FILES = {
  'app.mjs': `export default (request, response) => response.end('{"city":"Lyon"}');\n`,
  'a.yml': `
    name: First
    testcases:
    - {name: Waits, tags: [slow], steps: [{script: "sleep 0.5; echo all DONE | tr A-Z a-z | rev"}]}
    - {name: total > 0, steps: [{script: exit 3}]}
    - {name: later, skip: not yet}
    - {name: wavers, steps: [{script: "test -f seen || ! touch seen"}]}
  `,
  'b.yml': `
    testcases:
    - {name: posts, steps: [{script: sleep 0.5}, {type: http, app: app.mjs, method: POST, body: from Oslo}]}
    - {name: breaks, steps: [{name: ask, type: http, app: app.mjs, assertions: [$.city ShouldEqual Rome, $.a ShouldExist]}]}
    - {name: misspells, steps: [{script: "true", assertions: [result.sytemout ShouldNotExist]}]}
  `,
};
const ALL = ['total > 0', 'breaks', 'wavers', 'Waits', 'posts', 'misspells', 'later'];

describe('the list of the HTML report', needsBrowser, () => {
  const open = useBrowser();
  const project = new Project(FILES);
  before(() => project.fails(['--report=html', '--jobs=2', '--retries=1']));

  test('starts with all failures by file, each with its first message', async () => {
    const { texts, titles } = await open(project);
    assert.deepEqual(await titles(), ALL);
    assert.deepEqual(await texts('h2'), ['Failed (2)', 'Flaky (1)', 'Passed (3)', 'Skipped (1)']);
    assert.deepEqual(await texts('.section:first-child h3'), ['a.yml · First', 'b.yml']);
    const reasons = await texts('.reason');
    assertHolds(reasons[1], '$.city ShouldEqual Rome', 'expected Rome · actual Lyon · step: ask · 1 more error');
    assertHolds(reasons[2], 'result.code ShouldEqual 0');
    assertHolds(reasons[3], 'result.sytemout');
    assertHolds(reasons[4], 'not yet');
  });

  test('keeps the timeline folded, and opens a case from it', async () => {
    const { page, waitForCase } = await open(project);
    assert.equal(await page.locator('.lane').count(), 0);
    await page.getByText('Timeline').click();
    await page.locator('.lane').nth(1).waitFor();
    await page.locator('.lane .bar', { hasText: 'Waits' }).click();
    await waitForCase('Waits');
  });

  test('filters by outcome, warning and tag', async () => {
    const { page, press, titles } = await open(project);
    const shown = { 'Skipped 1': ['later'], 'Flaky 1': ['wavers'], 'Warnings 1': ['misspells'], 'All 7': ALL };
    for (const [button, expected] of Object.entries(shown)) {
      await press(button);
      assert.deepEqual(await titles(), expected);
    }
    await page.getByLabel('Tag').selectOption('slow');
    assert.deepEqual(await titles(), ['Waits']);
  });

  test('searches bodies and output, says where it found the word, and opens that step', async () => {
    const { page, titles, texts, openCase } = await open(project);
    const found = {
      '$.CITY b.yml': ['breaks'],
      lyon: ['breaks', 'posts'],
      enod: ['Waits'],
      '"oslo from"': [],
      exchanges: [],
      '"from oslo"': ['posts'],
    };
    for (const [search, expected] of Object.entries(found)) {
      await page.getByLabel('Search').fill(search);
      assert.deepEqual(await titles(), expected, search);
    }
    assert.deepEqual(await texts('.found'), ['request body: from Oslo']);
    await openCase('posts');
    assert.deepEqual(await texts('.step[open] > summary .title'), ['POST / → 200']);
    assert.ok(await page.evaluate('CSS.highlights.get("found").size > 0'));
  });

  test('keeps the filter, the search and the case in the address, and goes back and forward', async () => {
    const { page, press, titles, openCase, waitForCase } = await open(project);
    const isPressed = (name: string) => page.getByRole('button', { name, pressed: true }).waitFor();
    await press('Failed');
    await page.getByLabel('Search').pressSequentially('total');
    await openCase('total > 0');
    assert.equal(new URL(page.url()).hash, '#show=failed&search=total&case=a.yml:total+%3E+0');
    await page.reload();
    await waitForCase('total > 0');

    await page.goBack();
    await isPressed('Failed 1');
    assert.deepEqual([await page.getByLabel('Search').inputValue(), await titles()], ['total', ['total > 0']]);
    await page.goBack();
    await isPressed('Failed 2');
    await page.goBack();
    await isPressed('All 7');
    await page.goForward();
    await isPressed('Failed 2');
  });

  test('says so if the address names a case that is not there', async () => {
    const { page, titles } = await open(project, '#case=a.yml:gone%zz');
    await page.getByText('This report has no case a.yml:gone').waitFor();
    assert.deepEqual(await titles(), ALL);
  });

  test('works by keyboard', async () => {
    const { page, waitForCase } = await open(project);
    const type = async (...keys: string[]) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    await page.keyboard.type('/b.yml');
    await type('Enter', 'j', 'Enter');
    await waitForCase('posts');
    await type('k');
    await waitForCase('breaks');
    await type('Escape');
    await page.locator('.row:focus', { hasText: 'breaks' }).waitFor();
  });

  test('fits a phone, and follows or overrides the dark scheme', async () => {
    const phone = { viewport: { width: 360, height: 700 }, colorScheme: 'dark' };
    const { page, press, openCase } = await open(project, '', phone);
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 360);
    await openCase('breaks');
    assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 360);
    assert.equal(await background(), 'rgb(20, 23, 28)');
    await press('Light / dark');
    assert.equal(await background(), 'rgb(246, 247, 249)');
  });

  test('lists the operations and statuses that were missed, also after a merge', async () => {
    const { project } = await new Project({
      'app.mjs': 'export default (request, response) => response.end();\n',
      'api.yml': `
        openapi: 3.0.0
        paths:
          /a: {get: {responses: {"200": {}, "404": {}}}}
          /b: {get: {responses: {"200": {}}}}
      `,
      's.yml': suiteOf('- {type: http, app: app.mjs, openapi: api.yml, url: /a}\n'),
    }).passes(['s.yml', '--report=json:run.json']);
    await project.krait(['merge', 'run.json', '--report=html', '--min-coverage=60']);
    const { page, texts } = await open(project);
    assertHolds(await page.locator('.coverage summary').textContent(), 'coverage 50%', 'below the minimum of 60%');
    assert.deepEqual(await texts('.coverage .tag'), ['200 not seen', '200 ×1', '404 not seen']);
  });

  test('draws a large run in pages, searches all of it, and comes back to the same row', async () => {
    const { project } = await new Project({
      's.yml': 'testcases: [{name: c, range: 450, steps: [{info: a}]}]\n',
    }).passes(['--report=html']);
    const { page, press, titles, openCase } = await open(project);
    await press('Show more (250 left)');
    assert.equal((await titles()).length, 400);
    await openCase('=300');
    await page.goBack();
    await page.locator('.row:focus', { hasText: '=300' }).waitFor();
    await page.getByLabel('Search').fill('=449');
    assert.deepEqual(await titles(), ['c (range=449)']);
  });
});
