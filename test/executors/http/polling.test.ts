import assert from 'node:assert/strict';
import { availableParallelism } from 'node:os';
import { test } from 'node:test';
import { AnswerPolling } from '../../../executors/http/transport/polling.ts';

const options = { skip: availableParallelism() === 1 };

const isPolling = () => process.getActiveResourcesInfo().includes('Immediate');
const nextTurn = () => new Promise((resolve) => setTimeout(resolve));

test('polling follows only a quick answer, and ends with the next one or after a millisecond', options, async (t) => {
  let milliseconds = 0;
  t.mock.method(process, 'uptime', () => milliseconds / 1000);
  const polling = new AnswerPolling();
  const ask = async (takes: number) => {
    await nextTurn();
    polling.start();
    milliseconds += takes;
    await nextTurn();
    const hasPolledThroughout = isPolling();
    polling.stop();
    assert.ok(!isPolling());
    return hasPolledThroughout;
  };
  const polled = [];
  for (const takes of [0.5, 0.5, 2, 0.5, 0.5]) polled.push(await ask(takes));
  assert.deepEqual(polled, [false, true, false, false, true]);
});
