import assert from 'node:assert/strict';
import { test } from 'node:test';
import { withValueAt } from '../../src/strength/copy.ts';
import { surveyFields } from '../../src/strength/fields.ts';
import { JsonText } from '../../src/strength/json-text.ts';
import { partsOfPayload } from '../../src/strength/parts.ts';
import { changesAt } from '../../src/strength/trials.ts';
import { formatJson } from '../../src/values/json/format.ts';
import { parseJson } from '../../src/values/json/parse.ts';

test('a changed text reads as the changed data, with its digits and its order of keys', () => {
  const text = ` { "b" :[ [1,"]"] , {"k":{}} ], "2":1.50, "a\\"\\u0062": {"only": "x\\\\"},"1":[null], "__proto__": true }\n`;
  const data = parseJson(text);
  const { fields } = surveyFields(partsOfPayload({ result: { data } }, { data: 'data' }));
  const changes = fields.flatMap(({ places }) => places.flatMap(changesAt));
  assert.equal(changes.length, 21);
  for (const change of changes) {
    const expected = formatJson(withValueAt(data, change.path, change.replacement));
    assert.notEqual(expected, formatJson(data));
    assert.equal(formatJson(parseJson(new JsonText(text).after(change))), expected);
  }
});
