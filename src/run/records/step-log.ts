import type { StepRecord, VariablesView } from '../../contract/reporter.ts';
import type { Diagnostic } from '../../diagnostics/diagnostic.ts';
import type { MappingNode } from '../../suite/node.ts';
import { followPath } from '../../values/path.ts';
import { toText } from '../../values/text.ts';
import type { Mapping } from '../../values/value.ts';
import { holds } from '../assertions/judgement.ts';
import type { Attempt, Attempts } from './attempt.ts';
import { LazyStepDetail } from './step-detail.ts';
import { startStopwatch } from './stopwatch.ts';
import { stepWithoutDetail } from './without-detail.ts';

const MAX_KEPT_ATTEMPTS = 20;

/** What is known so far about one run of a step. It can become a record at any point, also after an error. */
export class StepLog {
  name = '';
  type = '';
  /** What the step did, in its executor's words. */
  deed: string | undefined;
  input: Mapping = {};
  /** Set only when a reporter wants detail. */
  variables: VariablesView | undefined;
  /** Its output is then part of its caller's, which may yet fail. */
  isInUserExecutor = false;
  skipReasons: readonly string[] = [];
  attempts: Attempts | undefined;
  strength: StepRecord['strength'];
  info: readonly string[] = [];
  problems: readonly Diagnostic[] = [];
  readonly #node: MappingNode;
  readonly #number: number;
  readonly #retried: Attempt[] = [];
  readonly #timing = startStopwatch();

  constructor(node: MappingNode, number: number) {
    this.#node = node;
    this.#number = number;
  }

  /** A step that polls may be retried thousands of times, and its first attempts tell enough. */
  noteRetry(failed: Attempt): void {
    if (this.variables && this.#retried.length < MAX_KEPT_ATTEMPTS) this.#retried.push(failed);
  }

  toRecord(item?: { readonly index: number; readonly key: string }): StepRecord {
    const { problems, skipReasons } = this;
    const children = this.attempts?.last.outcome.children ?? [];
    const name = this.name || this.type || `step ${this.#number}`;
    const suffix = item ? ` (range=${item.key})` : '';
    const statusIfSound = skipReasons.length > 0 ? 'SKIP' : 'PASS';
    const { start, seconds } = this.#timing();
    return {
      name: name + suffix,
      title: (this.name || this.deed || name) + suffix,
      number: this.#number,
      rangeIndex: item?.index,
      status: problems.length > 0 ? 'FAIL' : statusIfSound,
      start,
      seconds,
      attempts: this.attempts?.count ?? 0,
      problems,
      skipReasons,
      info: children.length === 0 ? this.info : [...children.flatMap((child) => child.info), ...this.info],
      systemout: this.#output('systemout'),
      systemerr: this.#output('systemerr'),
      children: this.#keepsOutput() ? children : children.map(stepWithoutDetail),
      detail: this.#detail(),
      strength: problems.length === 0 ? this.strength : undefined,
    };
  }

  #keepsOutput(): boolean {
    return this.problems.length > 0 || this.variables !== undefined || this.isInUserExecutor;
  }

  #output(stream: 'systemout' | 'systemerr'): string {
    const outcome = this.attempts?.last.outcome;
    if (!outcome || !this.#keepsOutput()) return '';
    const own = toText(followPath(outcome.result?.root ?? null, `result.${stream}`, 'exact'));
    return [...(outcome.children ?? []).map((child) => child[stream]), own].filter(Boolean).join('\n');
  }

  #detail(): StepRecord['detail'] {
    if (!this.variables) return undefined;
    const last = this.attempts?.last;
    return new LazyStepDetail(this.#node, {
      retried: this.#retried.map(({ problems }) => problems),
      attachments: [...this.#retried, last].flatMap((attempt) => attempt?.outcome.attachments ?? []),
      notes: last?.outcome.explain?.().filter((part) => typeof part === 'string') ?? [],
      input: this.input,
      variables: this.variables,
      result: last?.outcome.result?.root,
      assertions:
        last?.judgements.map((judgement) => ({ assertion: judgement.assertion, holds: holds(judgement) })) ?? [],
    });
  }
}
