import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { launchBrowser, needsBrowser } from '../support/browser.ts';
import { assertHolds, Project, ROOT, suiteOf } from '../support/krait.ts';

const GATEWAY = `${ROOT}/examples/gateway`;
const MARKUP = `</script><img src=x onerror="document.title='hit'"><!--`;
const FILES = {
  'app.mjs': `export default (request, response) => response.setHeader('Content-Type', 'application/json').end(${JSON.stringify(`{"id":9007199254740993,"note":${JSON.stringify(MARKUP)}}`)});\n`,
  'lib/fetch.yml':
    'executor: fetch\nsteps: [{name: inner call, type: http, app: app.mjs, retry: 1, assertions: [$.id ShouldEqual 1]}]\n',
  'a.yml': `
    name: ${JSON.stringify(MARKUP)}
    testcases:
    - {name: waits, tags: [slow], steps: [{script: sleep 0.5; echo done}]}
    - {name: later, skip: not yet}
  `,
  'b.yml': 'testcases: [{name: breaks, steps: [{script: sleep 0.5}, {type: fetch}]}]\n',
};

describe('the HTML report', needsBrowser, () => {
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  let address: string;
  before(async () => {
    const { project } = await new Project(FILES).fails(['--html-report', '--output-dir=out', '--jobs=2']);
    address = pathToFileURL(project.path('out/test_results.html')).href;
    browser = await launchBrowser();
  });
  after(() => browser?.close());

  async function open(options = {}, url = address) {
    const page = await browser.newPage(options);
    const troubles = [];
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on('console', (message) => troubles.push(message.text()));
    page.on('request', (request) => request.url() === url || troubles.push(request.url()));
    await page.goto(url);
    return { page, troubles, names: () => page.locator('.case strong').allTextContents() };
  }

  test('shows the failure first and open, with all that explains it, and text as text', async () => {
    const { page, troubles, names } = await open();
    assert.deepEqual(await names(), ['breaks', 'waits', 'later']);
    assert.deepEqual((await page.locator('.error mark').allTextContents()).slice(0, 2), ['1', '9007199254740993']);
    assertHolds(
      await page.innerText('main'),
      'inner call',
      'Attempt 1 failed',
      '{\n  "id": 9007199254740993,',
      'lib/fetch.yml:2',
      MARKUP,
    );
    assert.deepEqual([await page.title(), await page.locator('img').count(), troubles], ['FAIL · Krait report', 0, []]);
    assert.equal(await page.locator('.lane').count(), 2);
  });

  test('filters by status, tag and text', async () => {
    const { page, names } = await open();
    await page.getByRole('button', { name: 'Skipped 1' }).click();
    assert.deepEqual(await names(), ['later']);
    await page.getByRole('button', { name: 'All 3' }).click();
    await page.getByLabel('Tag').selectOption('slow');
    assert.deepEqual(await names(), ['waits']);
    await page.getByLabel('Tag').selectOption('');
    await page.getByLabel('Search').fill('$.ID b.yml');
    assert.deepEqual(await names(), ['breaks']);
  });

  test('works by keyboard, and copies the curl line', async () => {
    const { page } = await open({ permissions: ['clipboard-read', 'clipboard-write'] });
    await page.getByRole('button', { name: 'Copy' }).press('Enter');
    await page.getByRole('button', { name: 'Copied' }).waitFor();
    assert.equal(await page.evaluate('navigator.clipboard.readText()'), 'curl http://localhost/');

    await page.keyboard.press('/');
    await page.keyboard.type('waits');
    for (let presses = 0; presses < 7; presses++) await page.keyboard.press('Tab');
    await page.keyboard.press('Enter');
    await page.getByText('done', { exact: true }).waitFor();
  });

  test('fits a phone, and follows or overrides the dark scheme', async () => {
    const { page } = await open({ viewport: { width: 360, height: 700 }, colorScheme: 'dark' });
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    assert.equal(await page.evaluate('document.documentElement.scrollWidth'), 360);
    assert.equal(await background(), 'rgb(20, 23, 28)');
    await page.getByRole('button', { name: 'Light / dark' }).click();
    assert.equal(await background(), 'rgb(246, 247, 249)');
  });

  test('draws the calls of a traced case, and marks the one that is missing', async () => {
    const { project } = await new Project().fails([GATEWAY, '--var=forget_audit=true', '--report=html']);
    const { page, troubles } = await open({}, pathToFileURL(project.path('test_results.html')).href);
    assert.deepEqual(await page.locator('.party').allTextContents(), [
      'caller',
      'gateway',
      'stock',
      'billing',
      'audit',
    ]);
    assertHolds(await page.locator('.arrow.FAIL').textContent(), 'expected POST /events', 'the service was not called');

    const arrow = await page.locator('.arrow', { hasText: 'POST /reservations → 201' }).boundingBox();
    const stock = await page.locator('.party', { hasText: 'stock' }).boundingBox();
    assert.equal(Math.round(arrow.x + arrow.width), Math.round(stock.x + stock.width / 2));
    assert.deepEqual(troubles, []);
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
    const { page } = await open({}, pathToFileURL(project.path('test_results.html')).href);
    assertHolds(await page.locator('.coverage summary').textContent(), 'coverage 50%', 'below the minimum of 60%');
    assert.deepEqual(await page.locator('.coverage .tag').allTextContents(), [
      '200 not seen',
      '200 ×1',
      '404 not seen',
    ]);
  });

  test('draws a large run in pages, and searches all of it', async () => {
    const { project } = await new Project({
      's.yml': 'testcases: [{name: c, range: 450, steps: [{info: a}]}]\n',
    }).passes(['--report=html']);
    const { page, names } = await open({}, pathToFileURL(project.path('test_results.html')).href);
    await page.getByRole('button', { name: 'Show more (250 left)' }).click();
    assert.equal((await names()).length, 400);
    await page.getByLabel('Search').fill('=449');
    assert.deepEqual(await names(), ['c (range=449)']);
  });
});
