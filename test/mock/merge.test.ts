import assert from 'node:assert/strict';
import { test } from 'node:test';
import type { RecordedCall } from '../../src/mock/calls/call.ts';
import { mergeCalls } from '../../src/mock/calls/merge.ts';

function callOf(id: string, source: RecordedCall['source'], service: string, path: string, rest = {}): RecordedCall {
  return { id, instance: 'i', source, service, start: 1, request: { method: 'GET', path }, ...rest };
}

const linesOf = (...records: RecordedCall[]) =>
  mergeCalls(records).map(({ caller = '', service, request }) => `${caller}>${service} ${request.path}`);

test('a client span stays when its callee only passes the trace on', () => {
  const span = callOf('s', 'client-span', 'billing', '/charges', { caller: 'gateway' });
  const passedOn = callOf('a', 'mock', 'audit', '/events', { parentId: 's' });
  assert.deepEqual(linesOf(passedOn, span), ['gateway>billing /charges', 'billing>audit /events']);
  const otherSide = callOf('b', 'mock', 'payments', '/charges', { parentId: 's' });
  assert.deepEqual(linesOf(otherSide, passedOn, span), ['gateway>payments /charges', 'payments>audit /events']);
});

test('a call comes after its cause, whatever the clocks say', () => {
  const gateway = callOf('g', 'span', 'gateway', '/');
  const span = callOf('s', 'client-span', 'audit', '/a', { caller: 'gateway', parentId: 'g' });
  for (const start of [0, 1]) {
    const audit = callOf('a', 'mock', 'audit', '/a', { parentId: 's', start });
    assert.deepEqual(linesOf(audit, span, gateway), ['>gateway /', 'gateway>audit /a']);
  }
});

test('records that name each other as parents are still listed', () => {
  const records = [callOf('a', 'api', 'a', '/', { parentId: 'b' }), callOf('b', 'api', 'b', '/', { parentId: 'a' })];
  assert.equal(mergeCalls(records).length, 2);
});

test('a proxy with a prefix and the service behind it report one call', () => {
  const behind = [callOf('b', 'middleware', 'orders', '/v1/x'), callOf('c', 'middleware', 'orders', '/v1/ax')];
  assert.deepEqual(linesOf(callOf('a', 'mock', 'orders', '/x'), ...behind), ['>orders /x', '>orders /v1/ax']);
});
