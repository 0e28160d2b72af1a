import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Project, stepsPass } from '../../support/krait.ts';

const IN_MEMORY = 'type: sql, dsn: ":memory:"';
const NO_ROWS = 'assertions: ["result.queries[0].rows ShouldBeEmpty"]';
const onRow = (assertion: string) => `{${IN_MEMORY}, commands: [SELECT 1 AS id], assertions: ["${assertion}"]}`;

test('slips after which an assertion holds on nothing are pointed out', async () => {
  const remarks = [
    [`{${IN_MEMORY}, commands: ["-- all of them SELECT 1"], ${NO_ROWS}}`, 'warning: this command is empty'],
    [`{${IN_MEMORY}, file: empty.sql, ${NO_ROWS}}`, 'warning: the file holds no statement'],
    [
      `{${IN_MEMORY}, commands: [{query: "SELECT ? WHERE 1 in (?)", args: [1, [1, 2]]}], ${NO_ROWS}}`,
      'warning: IN gets this list as one JSON text',
    ],
    [onRow('result.queries[0].rows[0].gone ShouldBeNil'), 'warning: result.queries[0].rows[0].gone names no column'],
    [onRow('result.queries.queries0.rows.rows0.n ShouldBeZeroValue'), 'names no column; the query gives id'],
    [onRow('$.queries[0].rows[0].gone ShouldBeEmpty'), 'warning: $.queries[0].rows[0].gone names no column'],
    [`{type: sql, dsn: "sqlite:shpo.db", commands: [SELECT * FROM sqlite_master], ${NO_ROWS}}`, 'shpo.db is a new or'],
    ['{type: sql, dsn: "file:shpo.db?mode=ro", commands: [SELECT 1]}', 'shpo.db is a new or empty database'],
    ['{type: dbfixtures, dsn: ":memory:"}', 'warning: the step has no schemas'],
  ];
  const cases = remarks.map(([step], index) => `- {name: case${index}, steps: [${step}]}\n`);
  const project = new Project({ 's.yml': `testcases:\n${cases.join('')}`, 'empty.sql': '/* later */;\n' });
  const outputs = (await project.passes(['s.yml'])).stdout.split(/• case\d+/).slice(1);
  for (const [index, [, remark]] of remarks.entries()) assert.ok(outputs[index].includes(remark), outputs[index]);
});

test('their right counterparts draw no remark', async () => {
  const { stdout } = await stepsPass(`
    - {type: sql, dsn: "sqlite:shop.db", commands: ["/* new */ CREATE TABLE t (gone)", INSERT INTO t VALUES (NULL)]}
    - type: sql
      dsn: file:shop.db
      commands:
      - query: SELECT gone, 1 AS "a b c d" FROM t WHERE 1 IN (?) AND 2 IN (SELECT value FROM json_each(?))
        args: [1, [1, 2]]
      assertions:
      - result.queries[0].rows[0].gone ShouldBeNil
      - result.queries[0].rows[0].a_b_c_d ShouldEqual 1`);
  assert.doesNotMatch(stdout, /note:/);
});
