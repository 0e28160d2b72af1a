import assert from 'node:assert/strict';
import { Project, suiteOf } from '../../support/krait.ts';

type Command = string | { query: string; args: unknown[] };

/** Steps on one database, one a line. None names its driver. */
export function stepsOn(dsn: string) {
  const line = (step: object) => `- ${JSON.stringify({ ...step, dsn })}\n`;
  const sql = (keys: object) => line({ type: 'sql', ...keys });
  const load = (keys: object) => line({ type: 'dbfixtures', ...keys });
  return {
    sql,
    load,
    run: (...commands: Command[]) => sql({ commands }),
    /** Each assertion starts with a column of the query's first row. */
    check: (query: Command, ...assertions: string[]) =>
      sql({ commands: [query], assertions: assertions.map((assertion) => `result.queries[0].rows[0].${assertion}`) }),
    loadFails: (keys: object, cause: string) => load({ ...keys, ...failingWith(cause) }),
  };
}

export function failingWith(cause: string) {
  return { expect_error: true, assertions: [{ 'result.err ShouldContainSubstring': cause }] };
}

/** Runs each text of steps as a case, all in one strict run. Each must fail, and show the text that comes with it. */
export async function eachFails(cases: [steps: string, shown: string][], files = {}): Promise<string> {
  const suites = Object.fromEntries(cases.map(([steps], index) => [`case-${100 + index}.yml`, suiteOf(steps)]));
  const project = new Project({ ...suites, ...files });
  const { output } = await project.fails([...Object.keys(suites), '--strict']);
  const parts = output.split(/^(?= *• .*case-\d+\.yml)/m).filter((part) => /^ *• /.test(part));
  assert.equal(parts.length, cases.length, output);
  for (const [index, [steps, shown]] of cases.entries()) {
    assert.ok(
      parts[index].includes('FAIL') && parts[index].includes(shown),
      `${steps}lacks "${shown}":\n${parts[index]}`,
    );
  }
  return output;
}
