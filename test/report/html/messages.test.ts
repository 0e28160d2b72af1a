import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { startFeed } from '../../services/feed.ts';
import { needsBrowser } from '../../support/browser.ts';
import { stepsFail } from '../../support/krait.ts';
import { MARKUP, useBrowser } from './browse.ts';

describe('messages in the HTML report', needsBrowser, () => {
  const open = useBrowser();

  test('a case that listens has one diagram of its requests and messages', async (t) => {
    const { port } = await startFeed(t);
    const host = `127.0.0.1:${port}`;
    const steps = `
      - {type: websocket, url: "ws://${host}/ws/a", listen: chat}
      - {type: http, method: POST, url: "http://${host}/send/a", body: ${JSON.stringify(MARKUP)}}
      - {type: websocket, to: chat, send: {id: 7}}
      - {type: receive, from: chat, match: {json: {id: 7}}}
      - {type: receive, from: chat, match: {text: bye}, within: 0}
    `;
    const { project } = await stepsFail(steps, {}, ['--report=html']);
    const { texts, openCase } = await open(project);
    await openCase('c');
    assert.deepEqual(await texts('.party'), ['test', host, `websocket ${host}/ws/a`]);
    assert.deepEqual(await texts('.arrow code'), [
      'GET /ws/a → 101',
      'listen: chat',
      'POST /send/a → 200',
      '{"id": 7}',
      'message {"id": 7}',
      `message ${JSON.stringify(MARKUP)}`,
      'expected a message',
    ]);
    assert.deepEqual(await texts('.arrow.missing .remark'), ['✕ 0 of 1 came']);
  });
});
