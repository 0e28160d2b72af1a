import assert from 'node:assert/strict';
import { test } from 'node:test';
import { parseInstant } from '../../src/values/instant.ts';

process.env.TZ = 'Asia/Tokyo';
const instantOf = (text: string) => parseInstant(text, new Date());
const MORNING = BigInt(Date.UTC(1994, 10, 6, 8, 49)) * 1_000_000n;

test('the times of HTTP, ISO 8601 and the sql step are read, as UTC where they have no zone', () => {
  for (const text of [
    'Sun, 06 Nov 1994 08:49:00 GMT',
    'Sunday, 06-Nov-94 08:49:00 GMT',
    'Sun Nov  6 08:49:00 1994',
    'Sun, 6 Nov 1994 09:49:00 +0100',
    '1994-11-06T08:49:00.000+0000',
    '1994-11-06T08:49',
    '1994-11-06 08:49:00',
    '1994-11-06 05:49:00-03',
    '1994-11-06 08:49:00 +0000 UTC',
    '1994-11-06 09:49:00 +0100 CET',
    '1994-11-06 14:19:00 +0530 +0530',
  ]) {
    assert.equal(instantOf(text), MORNING, text);
  }
  assert.equal(instantOf('1970-01-02'), 86_400n * 10n ** 9n);
  assert.equal(instantOf('1970-01-01 00:00:00.000001 +0000 +0000'), 1000n);
});

test('a day that does not exist, or a zone that is only a name, is no time', () => {
  for (const text of [
    '2021-02-29',
    '0000-00-00 00:00:00',
    'Tue, 31 Nov 2020 08:00:00 GMT',
    '2020-01-01 24:00:00',
    '2020-01-01T08:00:00+2500',
    '2020-01-01 08:00:00 CST',
    '2020-01',
    '20200101',
  ]) {
    assert.equal(instantOf(text), undefined, text);
  }
});
