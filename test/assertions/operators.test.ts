import assert from 'node:assert/strict';
import { test } from 'node:test';
import { venomOperators } from '../../assertions/index.ts';
import { assertHolds, Project, stepsFail, stepsPass, suiteOf } from '../support/krait.ts';

const DATA = `{
  "text": "hello big world", "padded": " tea ", "empty": "", "accented": "é", "digits": "42",
  "zero": 0, "count": 42, "price": 1.50, "huge": 9007199254740993, "yes": true, "no": false, "nothing": null,
  "none": [], "words": ["tea", "pot"], "numbers": [1, 42], "user": {"id": 7, "name": "Ada"}, "blank": {},
  "users": [{"id": 7, "role": "admin", "active": true}, {"id": 8, "role": "guest", "active": true}],
  "vast": 1e99999, "tiny": 1e-99999, "noon": "2020-05-04T12:00:00Z"
}`;

/** For each operator, what holds and what does not. An entry is a key of the data, then the arguments. */
const VERDICTS: Record<string, { holds: string[]; fails: string[] }> = {
  ShouldEqual: {
    holds: ['text hello big world', 'count 42', 'digits 42', 'price 1.50', 'nothing ""', 'yes True', 'words [tea pot]'],
    fails: ['text hello', 'count 42.0', 'huge 9007199254740992', 'absent ""', 'yes yes', 'padded tea'],
  },
  ShouldNotEqual: { holds: ['count 41', 'huge 9007199254740992', 'absent ""'], fails: ['count 42', 'yes maybe'] },
  ShouldEqualTrimSpace: { holds: ['padded tea'], fails: ['padded te', 'words tea'] },
  ShouldBeIn: { holds: ['count 41 42', 'text a "hello big world"'], fails: ['count 4 2', 'text hello big world'] },
  ShouldNotBeIn: { holds: ['count 4 2'], fails: ['count 41 42'] },
  ShouldBeGreaterThan: {
    holds: ['count 5', 'digits 5', 'huge 9007199254740992', 'text apple'],
    fails: ['count 42', 'count many', 'absent -1', 'words 0'],
  },
  ShouldBeGreaterThanOrEqualTo: { holds: ['count 42', 'price 1.5'], fails: ['count 42.01'] },
  ShouldBeLessThan: { holds: ['count 100', 'price 2'], fails: ['count 42', 'absent 1', 'vast 5'] },
  ShouldBeLessThanOrEqualTo: { holds: ['count 42'], fails: ['count 41', 'huge 9007199254740992'] },
  ShouldBeBetween: { holds: ['count 41 43'], fails: ['count 42 43', 'count 41 42', 'count 43 41', 'vast 0 5'] },
  ShouldNotBeBetween: { holds: ['count 42 43'], fails: ['count 41 43', 'tiny 0 1'] },
  ShouldBeBetweenOrEqual: { holds: ['count 42 43', 'count 41 42'], fails: ['count 43 44'] },
  ShouldNotBeBetweenOrEqual: { holds: ['count 43 44'], fails: ['count 42 43'] },
  ShouldAlmostEqual: { holds: ['price 1.4 0.1'], fails: ['price 1.4 0.09', 'text 1 1', 'price a 1', 'price 1.5'] },
  ShouldNotAlmostEqual: { holds: ['price 1.4 0.09'], fails: ['price 1.4 0.2', 'absent 1 1'] },
  ShouldStartWith: { holds: ['text hello', 'count 4'], fails: ['text big', 'text hello big'] },
  ShouldNotStartWith: { holds: ['text big'], fails: ['text hello', 'words x'] },
  ShouldEndWith: { holds: ['text world'], fails: ['text big'] },
  ShouldNotEndWith: { holds: ['text big'], fails: ['text world'] },
  ShouldContainSubstring: { holds: ['text big', 'text lo big w'], fails: ['text Big', 'absent a', 'words tea'] },
  ShouldNotContainSubstring: { holds: ['text small'], fails: ['text big', 'words x'] },
  ShouldMatchRegex: {
    holds: ['text (?i)^HELLO', 'count ^\\d+$', 'text (?P<size>big)'],
    fails: ['text ^big', 'text (', 'text (?=h)'],
  },
  ShouldContain: { holds: ['words tea', 'numbers 42'], fails: ['words te', 'text big', 'none a'] },
  ShouldNotContain: { holds: ['words cup', 'none a'], fails: ['words tea', 'text a', 'absent a'] },
  ShouldContainKey: { holds: ['user id'], fails: ['user ID', 'user constructor', 'words 0'] },
  ShouldNotContainKey: { holds: ['user password'], fails: ['user id', 'absent id'] },
  ShouldHaveLength: {
    holds: ['words 2', 'user 2', 'none 0', 'accented 2'],
    fails: ['words 3', 'absent 0', 'words two'],
  },
  ShouldJSONEqual: {
    holds: [`user '{"name": "Ada", "id": 7.0}'`, 'numbers [1,42]', 'price 1.5', 'nothing null'],
    fails: [`user '{"id": 7}'`, 'numbers [42,1]', 'huge 9007199254740992', 'absent null', 'user {'],
  },
  ShouldNotJSONEqual: { holds: ['numbers [42,1]'], fails: ['numbers [1,42]'] },
  ShouldJSONContain: {
    holds: ['numbers 42', 'users {"active":true,"role":"guest","id":8}'],
    fails: ['numbers 4', 'users {"id":8}', 'user 7'],
  },
  ShouldNotJSONContain: { holds: ['numbers 4'], fails: ['numbers 42', 'absent 4'] },
  ShouldJSONContainWithKey: { holds: ['users role guest'], fails: ['users role root', 'words role guest'] },
  ShouldNotJSONContainWithKey: { holds: ['users role root'], fails: ['users role guest'] },
  ShouldJSONContainAllWithKey: { holds: ['users active true'], fails: ['users role admin'] },
  ShouldNotExist: { holds: ['absent', 'TEXT'], fails: ['nothing', 'empty'] },
  ShouldBeNil: { holds: ['nothing', 'absent'], fails: ['empty', 'zero', 'nothing extra'] },
  ShouldNotBeNil: { holds: ['empty', 'no'], fails: ['nothing', 'absent'] },
  ShouldBeEmpty: { holds: ['empty', 'none', 'blank', 'nothing', 'absent'], fails: ['zero', 'no', 'words', 'user'] },
  ShouldNotBeEmpty: { holds: ['zero', 'words'], fails: ['empty', 'none', 'blank', 'absent'] },
  ShouldBeBlank: { holds: ['empty', 'nothing'], fails: ['padded', 'none'] },
  ShouldNotBeBlank: { holds: ['text'], fails: ['empty', 'absent'] },
  ShouldBeZeroValue: { holds: ['empty', 'no', 'none.__Len__'], fails: ['zero', 'yes', 'words.__Len__'] },
  ShouldBeTrue: { holds: ['yes'], fails: ['no', 'text', 'absent'] },
  ShouldBeFalse: { holds: ['no'], fails: ['yes', 'text'] },
  ShouldBeArray: { holds: ['none', 'words'], fails: ['user', 'text', 'absent'] },
  ShouldBeMap: { holds: ['blank', 'user'], fails: ['words', 'text', 'absent'] },
  ShouldHappenBefore: {
    holds: ['noon 2020-05-04T12:00:00.000000001Z', 'noon "5 minutes ago"'],
    fails: ['noon 2020-05-04T12:00:00Z', 'text now', 'noon 2030-02-30T00:00:00Z'],
  },
  ShouldHappenOnOrBefore: { holds: ['noon 2020-05-04T12:00:00Z'], fails: ['noon 2020-05-04T12:00:00+01:00'] },
  ShouldHappenAfter: { holds: ['noon "90 years ago"'], fails: ['noon 2020-05-04T12:00:00Z', 'noon yesterday'] },
  ShouldHappenOnOrAfter: { holds: ['noon 2020-05-04T12:00:00Z'], fails: ['noon 2020-05-04T12:00:01Z'] },
  ShouldHappenBetween: {
    holds: ['noon 2020-01-01T00:00:00Z tomorrow'],
    fails: ['noon 2020-05-04T12:00:00Z tomorrow', 'noon yesterday tomorrow'],
  },
  ShouldTimeEqual: { holds: ['noon 2020-05-04T14:00:00+02:00'], fails: ['noon 2020-05-04T12:00:00+02:00'] },
};

/** Runs each assertion in a case of its own, and gives those whose verdict is not `status`. */
async function thoseThatDoNot(status: string, assertions: string[]): Promise<string[]> {
  const testcases = assertions.map((text) => ({
    steps: [{ type: 'readfile', path: 'data.json', assertions: [text] }],
  }));
  const project = new Project({ 'data.json': DATA, 's.yml': JSON.stringify({ testcases }, null, 1) });
  await project.krait(['run', 's.yml', '--format=json', '--output-dir=.']);
  const reported = JSON.parse(project.read('test_results_s.json')).test_suites[0].testcases;
  return assertions.filter((_, index) => reported[index].status !== status);
}

function assertionsThat(verdict: 'holds' | 'fails', prefix: string): string[] {
  return Object.entries(VERDICTS).flatMap(([name, entries]) =>
    entries[verdict].map((entry) => entry.replace(/^\S+/, `result.contentjson.$& ${name.replace('Should', prefix)}`)),
  );
}

test('the table covers all 52 operators, each both ways', () => {
  assert.deepEqual(Object.keys(VERDICTS).sort(), [...venomOperators.keys()].sort());
  assert.equal(venomOperators.size, 52);
  assert.ok(Object.values(VERDICTS).every(({ holds, fails }) => holds.length > 0 && fails.length > 0));
});

for (const prefix of ['Should', 'Must']) {
  test(`every ${prefix} operator can hold`, async () => {
    assert.deepEqual(await thoseThatDoNot('PASS', assertionsThat('holds', prefix)), []);
  });

  test(`every ${prefix} operator can fail`, async () => {
    assert.deepEqual(await thoseThatDoNot('FAIL', assertionsThat('fails', prefix)), []);
  });
}

test('a variable is compared as its text, unless it is a list or a mapping', async () => {
  const variables = ['--var=flag=true', '--var=list=[1, 2]'];
  await stepsPass('- assertions: [flag ShouldJSONEqual true, list ShouldHaveLength 2]\n', {}, variables);
  await stepsFail('- assertions: [flag ShouldJSONEqual 1]\n', {}, variables);
});

test('a check that cannot fail draws a warning', async () => {
  const steps = `
    - type: readfile
      path: data.json
      assertions:
      - result.content ShouldNotEqual
      - result.content ShouldContainSubstring ""
      - result.contentjson.user ShouldNotJSONEqual {id
      - result.contentjson.users ShouldJSONContainAllWithKey rolle admin
      - result.contentjson.text ShouldBeGreaterThan 5
  `;
  const { stdout } = await new Project({ 'data.json': DATA, 's.yml': suiteOf(steps) }).passes(['s.yml']);
  assertHolds(
    stdout,
    'ShouldNotEqual has nothing to compare with',
    'there is no text to look for',
    'the argument is not valid JSON, so this always holds',
    'no item has the key "rolle"',
    'it was compared with 5 as text',
  );
});

test('a failure points to the operator that was meant', async () => {
  const steps = `
    - type: readfile
      path: data.json
      assertions:
      - result.contentjson.text ShouldContain big
      - result.contentjson.numbers ShouldEqual [1,42]
      - result.contentjson.zero ShouldBeZeroValue
  `;
  const { stdout } = await stepsFail(steps, { 'data.json': DATA });
  assertHolds(stdout, 'use ShouldContainSubstring', 'ShouldJSONEqual compares lists', 'use ShouldEqual 0');
});
