import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { MARKUP, useBrowser } from '../report/html/browse.ts';
import { needsBrowser } from '../support/browser.ts';
import { assertHolds } from '../support/krait.ts';
import { getting, projectOf } from './support.ts';

describe('strength in the HTML report', needsBrowser, () => {
  const open = useBrowser();

  test('colours each value of a response or a result', async () => {
    const body = { total: 1, count: 2, id: 3, items: [{ price: 4 }, { price: 5 }], [MARKUP]: 6 };
    const assertions = [
      '$.total ShouldEqual 1',
      '$.items ShouldHaveLength 2',
      { '$.count ShouldMatchJSON': { $is: 'number' } },
    ];
    const project = projectOf({
      order: getting(body, assertions, { vars: { id: { from: '$.id' } } }),
      rows: {
        ...{ type: 'sql', driver: 'sqlite', dsn: ':memory:', commands: ['SELECT 1 AS n', 'SELECT 2 AS n'] },
        assertions: ['result.queries[1].rows[0].n ShouldEqual 2'],
      },
    });
    await project.passes(['s.yml', '--strength', '--report=html']);

    const order = await open(project);
    assertHolds((await order.texts('header'))[0], 'Strength 41.3% (12 of 29 changes noticed)');
    assertHolds((await order.texts('.row'))[0], '3 unchecked fields');
    await order.openCase('order');
    const states = ['checked', 'typeOnly', 'used', 'unchecked'];
    const values = await Promise.all(states.map((state) => order.texts(`pre .field.${state}`)));
    assert.deepEqual(values, [['1', '['], ['2'], ['3'], ['4', '5', '6']]);
    assertHolds((await order.texts('.strength'))[0], 'result.bodyjson.items[*].price', 'onerror');

    const rows = await open(project);
    await rows.openCase('rows');
    assert.deepEqual(await rows.texts('pre .field.checked'), ['[', '2']);
    assert.deepEqual(await rows.texts('pre .field.unchecked'), ['[', '1']);
  });
});
