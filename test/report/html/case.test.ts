import assert from 'node:assert/strict';
import { before, describe, test } from 'node:test';
import { needsBrowser } from '../../support/browser.ts';
import { assertHolds, Project, ROOT, stepsFail } from '../../support/krait.ts';
import { MARKUP, useBrowser } from './browse.ts';

const BODY = `{"id":9007199254740993,"note":${JSON.stringify(MARKUP)}}`;
const FILES = {
  'app.mjs': `export default (request, response) => response.setHeader('Content-Type', 'application/json').end(${JSON.stringify(BODY)});\n`,
  'lib/fetch.yml':
    'executor: fetch\nsteps: [{name: inner call, type: http, app: app.mjs, retry: 1, assertions: [$.id ShouldEqual 1]}]\n',
  's.yml': `
    name: ${JSON.stringify(MARKUP)}
    before: [{script: echo SEEDED | tr A-Z a-z}]
    testcases:
    - {name: It breaks, steps: [{type: fetch}]}
    - {name: wavers, steps: [{script: "test -f seen || { touch seen; echo too early; exit 1; }"}]}
    - {name: misspells, steps: [{script: "true", assertions: [result.sytemout ShouldNotExist]}]}
    - {name: ${JSON.stringify(MARKUP)}, tags: [<b>], steps: [{script: echo first}]}
    - {name: twin, steps: [{script: echo one}]}
    - {name: twin, steps: [{script: echo two}]}
  `,
};

describe('a case in the HTML report', needsBrowser, () => {
  const open = useBrowser();
  const project = new Project(FILES);
  before(() => project.fails(['s.yml', '--report=html', '--report=json:run.json', '--retries=1']));

  /** The page of the same run, from a JSON report that was changed by `revise`. */
  async function mergeRevised(revise: (key: string, value: unknown) => unknown) {
    const merged = new Project({ 'run.json': JSON.stringify(JSON.parse(project.read('run.json'), revise)) });
    await merged.krait(['merge', 'run.json', '--report=html']);
    return merged;
  }

  test('shows all that explains a failure', async () => {
    const { page, texts, openCase } = await open(project);
    await openCase('It breaks');
    assert.deepEqual(await texts('.error mark'), ['1', '9007199254740993']);
    const shown = await page.innerText('main');
    assertHolds(shown, 'inner call', 'Attempt 1 failed', '{\n  "id": 9007199254740993,', 'lib/fetch.yml:2');
    assertHolds(shown, JSON.stringify(MARKUP));
    assert.equal(await page.locator('img').count(), 0);
    assert.deepEqual(await texts('.run[open] > summary .title'), ['Run 2 of 2 failed']);
  });

  test('shows what a service printed while a user executor failed', async () => {
    const { project } = await new Project({
      'lib/wake.yml':
        'executor: wake\nsteps: [{script: "touch go; until test -f said; do sleep 0.05; done; sleep 0.2; exit 1"}]\n',
      'service.sh': 'until test -f go; do sleep 0.05; done; echo Traceback; touch said; sleep 30\n',
      's.yml': `
        before: [{script: sh service.sh, background: true}]
        testcases: [{name: c, steps: [{type: wake}]}]
      `,
    }).fails(['s.yml', '--report=html']);
    const { texts } = await open(project, '#case=s.yml:c');
    assertHolds((await texts('.error')).join(), 'Traceback');
  });

  test('keeps text as text, also in the search and the address', async () => {
    const { page, texts, titles, openCase, waitForCase } = await open(project);
    await page.getByLabel('Search').fill(`${MARKUP} first`);
    assert.deepEqual([await titles(), await texts('.row .tag')], [[MARKUP], ['<b>']]);
    await openCase(MARKUP);
    await page.reload();
    await waitForCase(MARKUP);
    assert.deepEqual([await page.title(), await page.locator('img').count()], ['FAIL · Krait report', 0]);
  });

  test('has an address of its own, also where two have one name', async () => {
    const { page, texts, waitForCase } = await open(project);
    await page.locator('.row', { hasText: 'twin' }).last().click();
    await waitForCase('twin');
    await page.reload();
    assert.deepEqual(await texts('.step > summary .title'), ['echo two']);
  });

  test('shows the failed run of a flaky case', async () => {
    const { page, texts } = await open(project, '#case=s.yml:wavers');
    assert.deepEqual(await texts('h2 .tag'), ['flaky']);
    assert.deepEqual(await texts('.run > summary .title'), ['Run 1 of 2 failed', 'Run 2 of 2 passed']);
    await page.getByText('too early', { exact: true }).waitFor();
  });

  test('shows warnings and notes', async () => {
    const notes = [{ kind: 'failure', message: 'worth knowing', value: 'note: worth knowing' }];
    const merged = await mergeRevised((_, value) => (value?.title === 'misspells' ? { ...value, notes } : value));
    const { press, texts, openCase } = await open(merged);
    await press('Notes 1');
    await openCase('misspells');
    assertHolds((await texts('div.warning')).join(), 'warning: ', 'result.sytemout');
    assert.deepEqual(await texts('div.note'), ['note: worth knowing']);
  });

  test('leads to the hooks that passed, which count as no case', async () => {
    const { page, press, titles, waitForCase } = await open(project, '#case=s.yml:wavers');
    await page.getByRole('link', { name: 'before' }).click();
    await waitForCase('before');
    await page.getByText('seeded', { exact: true }).waitFor();
    await page.getByRole('link', { name: 'Back to the list' }).click();
    await press('All 6');
    await press('Hooks 1');
    assert.deepEqual(await titles(), ['before']);
  });

  test('falls back to names in a report without titles', async () => {
    const { texts, openCase } = await open(await mergeRevised((key, value) => (key === 'title' ? undefined : value)));
    await openCase('It-breaks');
    assert.deepEqual(await texts('.step > summary .title'), ['fetch', 'inner call']);
  });

  test('copies the curl line', async () => {
    const clipboard = { permissions: ['clipboard-read', 'clipboard-write'] };
    const { page } = await open(project, '#case=s.yml:It+breaks', clipboard);
    await page.getByRole('button', { name: 'Copy' }).press('Enter');
    await page.getByRole('button', { name: 'Copied' }).waitFor();
    assert.equal(await page.evaluate('navigator.clipboard.readText()'), 'curl http://localhost/');
  });

  test('lays out the start of a long body, and counts what is missing', async () => {
    const body = JSON.stringify({ id: 1, text: 'many words '.repeat(100_000) });
    const app = `export default (request, response) => response.end(${JSON.stringify(body)});\n`;
    const step = '- {type: http, app: app.mjs, assertions: [result.statuscode ShouldEqual 201]}\n';
    const { project } = await stepsFail(step, { 'app.mjs': app }, ['--report=html']);
    const { page } = await open(project, '#case=s.yml:c');
    const shown = await page.locator('.exchange pre').last().textContent();
    assert.ok(shown.startsWith('{\n  "id": 1,\n  "text": "many words many'), shown.slice(0, 60));
    assert.ok(shown.endsWith(`… (${body.length - 250_000} more characters)`), shown.slice(-60));
  });

  test('draws the calls of a traced case, and marks the one that is missing', async () => {
    const args = [`${ROOT}/examples/gateway`, '--var=forget_audit=true', '--report=html'];
    const { project } = await new Project().fails(args);
    const { page, texts, openCase } = await open(project);
    await openCase('an order is reserved');
    assert.deepEqual(await texts('.party'), ['caller', 'gateway', 'stock', 'billing', 'audit']);
    assertHolds(await page.locator('.arrow.FAIL').textContent(), 'expected POST /events', 'the service was not called');

    const arrow = await page.locator('.arrow', { hasText: 'POST /reservations → 201' }).boundingBox();
    const stock = await page.locator('.party', { hasText: 'stock' }).boundingBox();
    assert.equal(Math.round(arrow.x + arrow.width), Math.round(stock.x + stock.width / 2));
  });
});
