import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, stepsPass, suiteOf } from '../support/krait.ts';

test('indent only keeps a value inside its block, wherever it stands in the pipeline', async () => {
  const { project } = await stepsPass(
    `
    - script: cat > trimmed
      stdin: |
        {{.lines | indent 6 | trim}}
    - script: cat > alone
      stdin: |-
        {{.lines | nindent 8}}`,
    {},
    ['--var', 'lines=a\nb'],
  );
  assert.deepEqual(['trimmed', 'alone'].map(project.read), ['a\nb\n', '\n  a\n  b']);
});

const DOUBTS: [template: string, words: string][] = [
  ['{{.a}', 'close it with }}'],
  ['{{.urls.{{.a}}}}', 'before any other template starts'],
  ["{{.a | default 'none'}}", 'a text goes in double quotes'],
  ['{{.01-login.token}}', 'a name cannot start with a digit'],
  ['{{.a | }}', 'this template cannot be read'],
  ["{{.a | default '3'}}", 'single quotes make a number'],
  ['{{if .a}}', 'templates have no "if"'],
];

test('run and check warn of a template that is not what it seems', async () => {
  const steps = DOUBTS.map(([template]) => `- info: "${template}"`).join('\n');
  const project = new Project({ 's.yml': `vars: {a: x}\n${suiteOf(steps)}` });
  for (const command of ['run', 'check']) {
    const { status, output } = await project.krait([command, '--strict']);
    assert.equal(status, 2);
    assertHolds(output, ...DOUBTS.map(([, words]) => words));
  }
});

test("another program's unreadable template stays as written, in silence", async () => {
  const printing = (file: string, template: string) => suiteOf(`- {script: cat > ${file}, stdin: '${template}'}`);
  const project = new Project({
    'helm.yml': `foreign_templates: true\n${printing('helm', '{{.Values.a | f $b}}')}`,
    'smocker.yml': printing('smocker', '{{ .Request.Headers.Get "A" }} {{.}}'),
  });
  assertLacks((await project.passes()).stdout, 'warning');
  assert.equal(project.read('helm'), '{{.Values.a | f $b}}');
  assert.equal(project.read('smocker'), '{{ .Request.Headers.Get "A" }} {{.}}');
});
