import { ignore } from '../diagnostics/diagnostic.ts';
import { readCapture } from '../run/assertions/capture.ts';
import type { Evaluated } from '../run/assertions/evaluated.ts';
import { judgeAssertions } from '../run/assertions/judge.ts';
import { type AssertionContext, holds } from '../run/assertions/judgement.ts';
import { combinedSubjects, resultSubjects, variableSubjects } from '../run/assertions/subject.ts';
import type { PassedStep } from '../run/frame.ts';
import type { StepResult } from '../run/outcome.ts';
import { Layer } from '../run/variables/layer.ts';
import type { Scope } from '../run/variables/scope.ts';
import type { Assertion, Capture, Check, SimpleAssertion } from '../suite/model.ts';
import { SeededRandom } from '../support/seeded-random.ts';
import { getKey, type Mapping, type Value } from '../values/value.ts';
import { type Reads, readAll, Tracer } from './reads.ts';

/** The path of a variable in a template. */
const VARIABLE = /(?<=[\s{(|]\.)[\w.-]+/g;

/** An assertion or a capture, which may notice a change. */
export interface Watcher {
  /** The assertion as it was evaluated. A capture has none. */
  readonly assertion?: Value;
  readonly reads: Reads;
  /** About how many values one evaluation reads. */
  readonly work: number;
  /** It cannot be evaluated again, so what it reads is not judged. */
  isOpaque: boolean;
  failsOn(root: Mapping): boolean | Promise<boolean>;
}

/** `this` in templates. It reads the result only when asked, so that a `Tracer` sees what they use. */
class OwnResult extends Layer {
  root: Mapping = {};

  override get isEmpty(): boolean {
    return false;
  }

  override get(name: string): Value | undefined {
    return name.startsWith('this') ? getKey(this.root, name.replace('this', 'result')) : undefined;
  }
}

/** Evaluates the assertions and captures of a step against other results. The run sees nothing of it. */
export class Rehearsal {
  readonly #passed: PassedStep;
  readonly #result: StepResult;
  readonly #own = new OwnResult();
  /** Takes the draws that would otherwise come from the run's seed. */
  readonly #seed = { value: 0, isUsed: false };
  readonly #scope: Scope;

  constructor(passed: PassedStep, result: StepResult) {
    const layers = { ...passed.layers, random: new SeededRandom(this.#seed) };
    this.#passed = passed;
    this.#result = result;
    this.#scope = passed.frame.variables.scope(ignore, layers).withWeakest(this.#own);
  }

  /** Evaluates each once on the result as it came, to learn what it reads. */
  async findWatchers(): Promise<Watcher[]> {
    const watchers: Watcher[] = [];
    for (const evaluated of this.#passed.assertions) watchers.push(await this.#watchAssertion(evaluated));
    return [...watchers, ...this.#passed.step.captures.map((capture) => this.#watchCapture(capture))];
  }

  async #watchAssertion(evaluated: Evaluated): Promise<Watcher> {
    const tracer = new Tracer();
    const view = tracer.view(this.#result.root);
    const context = this.#contextFor(view);
    this.#seed.isUsed = false;
    const assertion = this.#replay(evaluated, tracer);
    const checks = checksIn(evaluated);
    const failsOn = (root: Mapping) => this.#fails(assertion, root);
    const isRepeatable = checks.every(({ operator }) => operator?.isRepeatable);
    // What no longer holds on the result as it came would not tell of a change, nor of what it reads.
    const isUnsteady = isRepeatable && (await failsOn(view));
    const isOpaque = !isRepeatable || isUnsteady || this.#seed.isUsed;
    if (isUnsteady) readAll(view);
    else if (isOpaque) for (const { path } of checks) readAll(context.subjects.read(path, 'loose').value);
    return { assertion: evaluated.assertion, reads: tracer.reads, work: tracer.work, isOpaque, failsOn };
  }

  /** The assertion with the values that its templates had, unless they read the step's own result. */
  #replay({ source, check, operands = [] }: Evaluated, tracer: Tracer): Assertion {
    if (source.kind !== 'simple') {
      const replayed = operands.map((operand) => this.#replay(operand, tracer));
      return { ...source, operands: () => replayed };
    }
    const isLive = this.#readsOwnResult(source, tracer);
    return { ...source, written: {}, check: isLive || !check ? source.check : () => check };
  }

  #readsOwnResult({ check, span }: SimpleAssertion, tracer: Tracer): boolean {
    const [workBefore, wasUsed] = [tracer.work, this.#seed.isUsed];
    try {
      readAll(check(this.#scope).value);
    } catch {
      // A plugin's helper was refused, so only the text tells what the templates after it read.
      const text = span.source.text.slice(span.start, span.end);
      for (const [path] of text.matchAll(VARIABLE)) readAll(this.#scope.tryLookup(path));
    }
    const isLive = tracer.work > workBefore;
    if (!isLive) this.#seed.isUsed = wasUsed;
    return isLive;
  }

  async #fails(assertion: Assertion, root: Mapping): Promise<boolean> {
    try {
      return !(await judgeAssertions([assertion], this.#contextFor(root))).every(holds);
    } catch {
      // Such as a template that cannot take the changed value. It would have ended the step.
      return true;
    }
  }

  #watchCapture(written: Capture): Watcher {
    const { frame } = this.#passed;
    // Only whether there is a default matters. Evaluating it could fix a variable's time or random value early.
    const capture = { ...written, fallback: written.fallback && (() => '') };
    const read = (root: Mapping) => {
      const context = this.#contextFor(root);
      const subjects = combinedSubjects(context.subjects, variableSubjects(this.#scope, frame.variables.previous));
      try {
        return readCapture(capture, { ...context, subjects }).value;
      } catch {
        return undefined;
      }
    };
    const tracer = new Tracer();
    readAll(read(tracer.view(this.#result.root)));
    return { reads: tracer.reads, work: tracer.work, isOpaque: false, failsOn: (root) => read(root) === undefined };
  }

  #contextFor(root: Mapping): AssertionContext {
    this.#own.root = root;
    const subjects = resultSubjects({ ...this.#result, root });
    return { subjects, scope: this.#scope, frame: this.#passed.frame, isRehearsal: true };
  }
}

function checksIn({ check, operands = [] }: Evaluated): Check[] {
  return check ? [check] : operands.flatMap(checksIn);
}
