import { setTimeout as sleep } from 'node:timers/promises';
import type { RecordedCall } from '../../src/mock/calls/call.ts';
import { type Judgement, judge, type Requirements } from './judge.ts';

export interface WaitOptions {
  readonly withinMs: number;
  /** Whether the requirements must hold until `withinMs` is over, since they forbid a call for that long. */
  readonly waitsItOut: boolean;
  readonly quietMs: number;
  readonly pollMs: number;
  readonly signal: AbortSignal;
}

/** Judges the calls whenever they change, until the requirements hold or the time is up. */
export async function awaitJudgement(
  requirements: Requirements,
  currentCalls: () => Promise<RecordedCall[]>,
  waitOptions: WaitOptions,
): Promise<Judgement> {
  const { withinMs, pollMs, signal } = waitOptions;
  // One more call could break `exact` or `times`, so they count as met only after a time without calls.
  const needsQuiet = requirements.isExact || requirements.expectations.some(({ times }) => times !== undefined);
  const quietMs = needsQuiet ? waitOptions.quietMs : 0;
  const deadline = performance.now() + withinMs;
  let latest: { state: string; since: number; judgement: Judgement } | undefined;
  for (;;) {
    const calls = await currentCalls();
    const state = calls.map(({ id, durationMs }) => `${id} ${durationMs}`).join();
    const now = performance.now();
    if (latest?.state !== state) latest = { state, since: now, judgement: judge(requirements, calls) };

    const { judgement, since } = latest;
    // A service that is still working on a call may yet make others.
    const isBusy = needsQuiet && calls.some(({ durationMs }) => durationMs === undefined);
    const isEarly = waitOptions.waitsItOut && now < deadline;
    if (judgement.holds && !isBusy && !isEarly && now - since >= quietMs) return judgement;
    if (now >= deadline + (judgement.holds ? quietMs : 0)) return judgement;
    await sleep(pollMs, undefined, { signal });
  }
}
