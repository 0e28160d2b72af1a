import assert from 'node:assert/strict';
import { test } from 'node:test';
import { cutText, cutValue } from '../../../src/report/html/cut.ts';
import { roomsFor } from '../../../src/report/html/room.ts';
import { parseJson } from '../../../src/values/json/parse.ts';

test('a value that fits keeps its digits and the order of its keys', () => {
  const json = '{"b":[9007199254740993,null,"\\""],"1":{}}';
  assert.equal(cutValue(parseJson(json), 100), json);
});

test('a value is read only as far as there is room for it', () => {
  const rows = [{ text: 'x'.repeat(50) }];
  Object.defineProperty(rows, 1, { get: () => assert.fail('read past the room') });
  assert.equal(cutValue(rows, 12), '[{"text":"xx… (the rest is left out)');
});

test('a text that is cut twice counts all that is missing', () => {
  assert.equal(cutText(cutText('x'.repeat(1000), 100), 3), 'xxx… (997 more characters)');
});

test('many steps share the room, and those that passed take none from a failure', () => {
  const cases = (status: string, length: number) => Array.from({ length }, () => ({ status, results: [{}] }));
  assert.deepEqual(roomsFor([...cases('PASS', 5000), ...cases('FAIL', 1)]), { PASS: 2000, FAIL: 250_000, SKIP: 1000 });
  assert.deepEqual(roomsFor([...cases('PASS', 1), ...cases('FAIL', 5000)]), { PASS: 10_000, FAIL: 5000, SKIP: 1000 });
});
