import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass } from '../../support/krait.ts';
import { serve } from '../../support/servers.ts';

const USERS = `script: echo '[{"id":7,"role":"admin"},{"id":8,"role":"guest"}]'`;

test('first takes the first match, and fails or takes its default where there is none', async () => {
  await stepsPass(`
    - ${USERS}
      vars:
        id: {from: "$[*].id", first: true}
        none: {from: "$[?@.role == 'owner'].id", first: true, default: nobody}
    - assertions: [id ShouldEqual 7, none ShouldEqual nobody]
  `);
  const { stdout } = await stepsFail(`- ${USERS}\n  vars: {id: {from: "$[?@.role == 'owner'].id", first: true}}\n`);
  assertHolds(stdout, 'cannot capture "id"', 'has no first value');
});

test('a list of one match in a URL draws a note', async (t) => {
  const { url } = await serve(t, (_, response) => response.end());
  const steps = (first: boolean) => `
    - ${USERS}
      vars: {id: {from: "$[?@.role == 'admin'].id", first: ${first}}}
    - {type: http, url: "${url}/users/{{.id}}?page=[1]"}
  `;
  assertHolds((await stepsPass(steps(false))).stdout, 'note: "id" is a list of one match', 'first: true');
  assertLacks((await stepsPass(steps(true))).stdout, 'note:');
});

test("collect gathers the values of a step's range, anew for each run of it", () =>
  new Project({
    's.yml': `
      testcases:
      - name: c
        range: [[a, b], [c], []]
        vars:
          items: {{.value}}
        steps:
        - script: echo {{.value}}
          range: "{{.items}}"
          vars: {all: {from: result.systemout, collect: true}}
        - assertions:
          - all ShouldEqual: "{{.items}}"
    `,
  }).passes(['--strict']));

test("collect keeps the order of a case's items, even when they overlap", async () => {
  const project = new Project({
    's.yml': `
      parallel: true
      after: [{script: "echo '{{.make.ids}}' > ids"}]
      testcases:
      - name: make
        range: [0.3, 0, 0.1]
        steps:
        - script: sleep {{.value}}; echo id{{.index}}
          vars: {ids: {from: result.systemout, collect: true}}
    `,
  });
  await project.passes(['--strict', '--jobs=3']);
  assert.equal(project.read('ids'), '["id0","id1","id2"]\n');
});

test('defaults inside a user executor see what its caller sees, and its own captures', async () => {
  const project = new Project({
    'lib/who.yml':
      'executor: who\nsteps: [{script: echo $WHO, vars: {seen: {from: result.systemout}}}]\noutput: {seen: "{{.seen}}"}\n',
    'lib/outer.yml':
      'executor: outer\nsteps: [{type: who, vars: {seen: {from: result.seen}}}]\noutput: {seen: "{{.seen}}"}\n',
    'lib/as-eve.yml': `
      executor: as-eve
      steps:
      - {script: echo eve, vars: {token: {from: result.systemout}}}
      - {type: who, assertions: [result.seen ShouldEqual eve at acme]}
    `,
    's.yml': `
      vars: {tenant: none}
      before: [{script: echo admin, env: {WHO: ""}, vars: {token: {from: result.systemout}}}]
      defaults: {exec: {env: {WHO: "{{.token}} at {{.tenant}}"}}}
      testcases:
      - name: c
        vars: {tenant: acme}
        steps:
        - {type: who, assertions: [result.seen ShouldEqual admin at acme]}
        - {script: echo bob, vars: {token: {from: result.systemout}}}
        - {type: outer, assertions: [result.seen ShouldEqual bob at acme]}
        - {type: as-eve}
        - {type: who, assertions: [result.seen ShouldEqual bob at acme]}
    `,
  });
  await project.passes(['s.yml', '--strict']);
  const { status, stdout } = await project.krait(['check', '--strict', 's.yml']);
  assert.equal(status, 0, stdout);
});
