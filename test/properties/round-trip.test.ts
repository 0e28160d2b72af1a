import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { fuzzing, textsOf } from '../support/fuzz.ts';
import { Project } from '../support/krait.ts';
import { echoing, serve } from '../support/servers.ts';

const PIECES = [
  '{{',
  '}}',
  '{{.base}}',
  '"',
  "'",
  '\\',
  '\n',
  '\r',
  '---',
  ': ',
  ' #',
  ' ',
  '%',
  '&',
  '+',
  '$(x)',
  '007',
];
const WHOLE_VALUES = ['null', 'true', '1.0', '[1]', '{"a": 1}', '\ufeff', '\ufdd0', '\0'];
const BATCH = 200;

test('any text survives a capture, a template, a user executor and a request', async (t) => {
  const texts = fc.sample(textsOf([...PIECES, ...WHOLE_VALUES], 5).filter(Boolean), fuzzing(BATCH));
  const received = [];
  const echo = echoing(received);
  const { url } = await serve(t, (request, response) => {
    if (request.method === 'POST') return echo(request, response);
    response.setHeader('Content-Type', 'application/json').end(JSON.stringify({ text: texts[request.url.slice(1)] }));
  });
  const project = new Project({
    'lib/send.yml': `
      executor: send
      input: {text: ""}
      steps:
      - type: http
        method: POST
        url: "{{.base}}/"
        query_parameters: {text: "{{.input.text}}"}
        json:
          plain: {{.input.text}}
          quoted: "{{.input.text}}"
          joined: '<{{.input.text}}>'
    `,
    's.yml': `
      testcases:
      - name: c
        range: ${BATCH}
        steps:
        - type: http
          url: "{{.base}}/{{add .first .index}}"
          vars: {text: {from: result.bodyjson.text}}
        - type: send
          text: "{{.text}}"
    `,
  });
  for (let first = 0; first < texts.length; first += BATCH) {
    await project.passes(['s.yml', '--strict', `--var=base=${url}`, `--var=first=${first}`]);
  }

  const arrived = received.map((request) => ({
    ...JSON.parse(request.bytes),
    query: new URL(request.url, url).searchParams.get('text'),
  }));
  for (const [index, text] of texts.entries()) {
    assert.deepEqual(arrived[index], { plain: text, quoted: text, joined: `<${text}>`, query: text });
  }
});
