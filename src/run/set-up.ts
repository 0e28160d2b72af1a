import type { CaseRecord, StepRecord } from '../contract/reporter.ts';
import type { SuiteRuntime } from './frame.ts';
import { runHook } from './hooks.ts';
import type { Events } from './records/events.ts';
import { closeUnlessAbandoned } from './schedule/abandon.ts';

/** The suite on whose behalf a hook runs. */
export interface HookCaller {
  readonly events: Events;
  /** Takes the record of each hook that passes. */
  readonly passedHooks: CaseRecord[];
}

/** The set-up and tear-down of a suite, or of a context that several suites share. */
export class SharedSetUp {
  readonly runtime: SuiteRuntime;
  /** Its `after`, if that has failed. */
  failedTearDown: CaseRecord | undefined;
  #users = 0;
  #setUp: Promise<readonly StepRecord[]> | undefined;

  constructor(runtime: SuiteRuntime) {
    this.runtime = runtime;
  }

  /** Counts one more suite that will `leave`. */
  retain(): this {
    this.#users++;
    return this;
  }

  /** Runs `before` when the first suite enters. If it fails, every suite that enters gets its steps. */
  enter(caller: HookCaller): Promise<readonly StepRecord[]> {
    this.#setUp ??= this.#run('before', caller).then((record) => (record?.status === 'FAIL' ? record.steps : []));
    return this.#setUp;
  }

  /** When the last suite leaves, runs `after` if `before` has started, even if it failed, and closes the resources. */
  async leave(caller: HookCaller): Promise<void> {
    if (--this.#users > 0) return;
    const record = this.#setUp && (await this.#run('after', caller));
    if (record?.status === 'FAIL') this.failedTearDown = record;
    caller.events.warnings(await closeUnlessAbandoned(this.runtime.resources, this.runtime.run));
  }

  async #run(hook: 'before' | 'after', { events, passedHooks }: HookCaller): Promise<CaseRecord | undefined> {
    const record = await runHook(hook, this.runtime);
    if (record) events.caseEnd(record, this.runtime);
    if (record?.status === 'PASS') passedHooks.push(record);
    return record;
  }
}
