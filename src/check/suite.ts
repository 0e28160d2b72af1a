import type { Frame, SuiteRuntime } from '../run/frame.ts';
import { warnOfUnknownSecrets } from '../run/secrets.ts';
import { layersOfStep } from '../run/step.ts';
import type { SuiteRuntimes } from '../run/suite-runtime.ts';
import { Layer } from '../run/variables/layer.ts';
import { Variables } from '../run/variables/variables.ts';
import { Fields } from '../suite/fields.ts';
import type { Container, Step, Suite, TestCase } from '../suite/model.ts';
import { slugOf } from '../values/slug.ts';
import { capturedAt, capturesOf } from './captures.ts';
import type { Findings } from './findings.ts';
import { mayWriteFiles } from './input.ts';
import { ListenerNames } from './listeners.ts';
import { checkConditions, checkRange, checkSteps, UNKNOWN_ITEM } from './steps.ts';
import { checkTemplates, strictlyKnown, whyMissing } from './templates.ts';
import { NOT_KNOWN_YET, UNKNOWN } from './unknown.ts';
import type { Walk } from './walk.ts';

type Shared = Pick<Walk, 'findings' | 'writers' | 'listeners' | 'visited' | 'pending'>;

/** Walks through suites as a run would, with one walk through the `before` of each context. */
export class SuiteChecker {
  readonly #runtimes: SuiteRuntimes;
  readonly #findings: Findings;
  /** The contexts that have been walked, each with the listeners of its `before`. */
  readonly #entered = new Map<Container, ListenerNames>();

  constructor(runtimes: SuiteRuntimes, findings: Findings) {
    this.#runtimes = runtimes;
    this.#findings = findings;
  }

  async check(suite: Suite): Promise<void> {
    const runtime = this.#runtimes.ofSuite({ suite, cases: suite.cases, position: 0 });
    const scripts = suite.contexts.flatMap(({ hooks }) => hooks.before).filter(mayWriteFiles);
    const common: Omit<Shared, 'listeners'> = {
      findings: this.#findings,
      writers: scripts,
      visited: new Map(),
      pending: [],
    };
    const shared = withOwnListeners({ ...common, listeners: this.#enterContexts(suite, common) });

    warnOfUnknownSecrets(suite, runtime).forEach(this.#findings.report);
    checkHook('before', runtime, shared);
    const cases = await suite.compiledCases();
    const captured = capturesByCase(cases);
    const apart: Layer[] = [];
    for (const testCase of cases) {
      const captures = suite.isParallel ? new Layer() : runtime.variables.captures;
      const own = suite.isParallel ? { ...runtime, variables: { ...runtime.variables, captures } } : runtime;
      checkCase(testCase, own, captured, withOwnListeners(shared));
      if (suite.isParallel) apart.push(captures);
    }
    for (const captures of apart) runtime.variables.captures.absorb(captures);
    checkHook('after', runtime, shared);
    for (const inspect of shared.pending) await inspect();
  }

  /** Gives the listeners of all the contexts. */
  #enterContexts({ contexts }: Suite, common: Omit<Shared, 'listeners'>): ListenerNames {
    let around = new ListenerNames();
    for (const context of contexts) {
      const listeners = this.#entered.get(context) ?? new ListenerNames(around);
      if (!this.#entered.has(context)) {
        this.#entered.set(context, listeners);
        const runtime = this.#runtimes.ofContext(context);
        checkHook('before', runtime, { ...common, listeners });
        checkHook('after', runtime, withOwnListeners({ ...common, listeners }));
      }
      around = listeners;
    }
    return around;
  }
}

function withOwnListeners(shared: Shared): Shared {
  return { ...shared, listeners: new ListenerNames(shared.listeners) };
}

/** A case whose name is a template may turn out to have any name, so nothing can be said of its captures. */
function capturesByCase(cases: readonly TestCase[]): Walk['captured'] {
  const named = capturedAt(
    cases.toReversed().flatMap(({ steps, writtenName }) => capturesOf(steps, `${slugOf(writtenName)}.`)),
  );
  const nameless = cases.filter(({ writtenName }) => writtenName.includes('{{'));
  const underAnyName = new Set(nameless.flatMap(({ steps }) => ['result', ...capturesOf(steps).map(([name]) => name)]));
  return {
    get(path) {
      const [, afterCase = ''] = path.split(/\.(.*)/s);
      const span = named.get(path);
      if (!span && underAnyName.has(afterCase)) throw NOT_KNOWN_YET;
      return span;
    },
  };
}

function checkHook(hook: 'before' | 'after', runtime: SuiteRuntime, shared: Shared): void {
  const steps = runtime.container.hooks[hook];
  if (steps.length > 0)
    checkSteps(steps, startWalk(runtime, { kind: 'hook', name: hook }, capturedAt(capturesOf(steps)), shared));
}

function checkCase(testCase: TestCase, runtime: SuiteRuntime, ofSuite: Walk['captured'], shared: Shared): void {
  const { steps, variables: declared, range, node, writtenName } = testCase;
  const { container, random } = runtime;
  const own = declared.length > 0 ? Layer.declared(declared, { random, workdir: container.workdir }) : undefined;
  const loop = Layer.of(range ? UNKNOWN_ITEM : {});
  const bare = capturedAt(capturesOf(steps));
  const captured = { get: (name: string) => bare.get(name) ?? ofSuite.get(name) };
  const walk = startWalk(runtime, { kind: 'case', name: slugOf(writtenName), own, loop }, captured, shared);

  const scope = walk.frame.variables.scope(shared.findings.report, layersOfStep(0, walk.frame));
  if (checkConditions(testCase, loop, scope, walk) === 'skipped') return;
  const fields = new Fields(node);
  for (const value of ['name', 'range', 'range_file'].flatMap((key) => fields.take(key) ?? []))
    checkTemplates(value, scope, walk);
  checkRange(testCase, strictlyKnown(scope), walk);

  const homes = [...container.contexts, container];
  for (const home of homes) checkHookAt(home, home.hooks.before_each, walk);
  checkSteps(steps, walk);
  for (const home of homes.toReversed()) checkHookAt(home, home.hooks.after_each, walk);
}

function checkHookAt(home: Container, steps: readonly Step[], walk: Walk): void {
  if (steps.length > 0) checkSteps(steps, { ...walk, frame: { ...walk.frame, home } });
}

function startWalk(
  runtime: SuiteRuntime,
  owner: { kind: 'case' | 'hook'; name: string; own?: Layer; loop?: Layer },
  captured: Walk['captured'],
  shared: Shared,
): Walk {
  const { run, container: home, random, resources } = runtime;
  const whyOutOfReach = (path: string) => runtime.variables.whyOutOfReach(path) ?? whyMissing(path, captured);
  const builtins = Layer.of({ 'venom.testcase': owner.name, 'venom.testcase.totalSteps': UNKNOWN });
  const variables = new Variables({ ...runtime.variables, whyOutOfReach }, { ...owner, builtins, keepsResults: true });
  const frame: Frame = {
    run,
    runtime,
    home,
    variables,
    random,
    resources: { case: resources, suite: resources, run: run.resources },
    caseId: '',
    chain: [],
    signal: run.signal,
    warn: shared.findings.report,
  };
  return { ...shared, frame, captured };
}
