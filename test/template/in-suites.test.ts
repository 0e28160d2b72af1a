import assert from 'node:assert/strict';
import { test } from 'node:test';
import { assertHolds, assertLacks, Project, stepsPass, suiteOf } from '../support/krait.ts';
import { judgeCases } from '../support/verdicts.ts';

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

test("a template that stays as written warns if it names the suite's variables or Krait's helpers", async () => {
  const rows = [
    ['{{timeNow()}}', 'warns', 'no parentheses'],
    ['{{timeNow | timeAdd -1h}}', 'warns', 'double quotes'],
    ['{{calc 1.5 * 2}}', 'warns', 'arithmetic is written'],
    ['{{jwtClaims.sub .a}}', 'warns', 'cannot be read'],
    ['{{upper .a)}}', 'warns', 'cannot be read'],
    ['{{timenow}}', 'warns', 'did you mean "timeNow"'],
    ['{{jwtSign "HS256" "k" (dict "a" 1)}}', 'warns', 'unknown helper "dict"'],
    ['{{ login.user }}', 'warns', 'write {{.login.user}}'],
    ['{{(parseJSON "{}").name}}', 'fails', 'has nothing at "name"'],
    ['{{(jwtClaims .tokn).sub}}', 'warns', 'undefined variable "tokn"'],
    ['{{(index .Mounts 0).Source}}', 'silent'],
    ['{{ (.Values.image).tag | default "1" }}', 'silent'],
    ['{{range $i, $item := .Items}}', 'silent'],
    ['{{ page.title | escape("a .a") }}', 'silent'],
    // biome-ignore lint/suspicious/noTemplateCurlyInString: it is an expression of GitHub Actions
    ['${{ login.user }}', 'silent'],
  ];
  const cases = rows.map(([template]) => ({
    vars: { got: template },
    steps: [{ assertions: ['got ShouldEndWith }}'] }],
  }));
  const judged = await judgeCases(cases, {}, { vars: { a: 'x', login: { user: 'ada' } } });
  for (const [index, [template, verdict, words = '']] of rows.entries()) {
    assert.equal(judged[index].verdict, verdict, `${template}\n${judged[index].text}`);
    assertHolds(judged[index].text, words);
  }
});
