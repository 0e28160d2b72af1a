import { setTimeout as sleep } from 'node:timers/promises';
import type { RecordedCall } from '../../src/mock/calls/call.ts';
import { type Claims, type Judgement, judge } from './judge.ts';

export interface Patience {
  readonly withinMs: number;
  readonly quietMs: number;
  readonly pollMs: number;
  readonly signal: AbortSignal;
}

/** Judges the calls whenever they change, until the claims hold or the time is up. */
export async function awaitJudgement(
  claims: Claims,
  currentCalls: () => Promise<RecordedCall[]>,
  patience: Patience,
): Promise<Judgement> {
  const { withinMs, pollMs, signal } = patience;
  // One more call could refute these claims, so they are believed only after a time without any.
  const isRefutable = claims.isExact || claims.expectations.some(({ times }) => times !== undefined);
  const quietMs = isRefutable ? patience.quietMs : 0;
  const deadline = performance.now() + withinMs;
  let latest: { state: string; since: number; judgement: Judgement } | undefined;
  for (;;) {
    const calls = await currentCalls();
    const state = calls.map(({ id, durationMs }) => `${id} ${durationMs}`).join();
    const now = performance.now();
    if (latest?.state !== state) latest = { state, since: now, judgement: judge(claims, calls) };

    const { judgement, since } = latest;
    // A service that is still working on a call may yet make others.
    const isBusy = isRefutable && calls.some(({ durationMs }) => durationMs === undefined);
    if (judgement.holds && !isBusy && now - since >= quietMs) return judgement;
    if (now >= deadline + (judgement.holds ? quietMs : 0)) return judgement;
    await sleep(pollMs, undefined, { signal });
  }
}
