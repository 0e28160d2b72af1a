import {
  type Diagnostic,
  DiagnosticError,
  type DiagnosticSink,
  ignore,
  mistake,
  runError,
} from '../diagnostics/diagnostic.ts';
import { locate, type Span } from '../diagnostics/source.ts';
import type { Check, UserExecutor } from '../suite/model.ts';
import { cycleThrough } from '../suite/step-types/step-types.ts';
import { messageOf } from '../support/errors.ts';
import { MAX_CALL_DEPTH } from '../support/limits.ts';
import type { Surroundings } from '../template/context.ts';
import { embeddingJson } from '../values/json/embedded.ts';
import { type JsonTwin, readJsonTwin } from '../values/json/twin.ts';
import { slugOf } from '../values/slug.ts';
import { Trail, withheldIn } from '../values/trail.ts';
import { entriesOf, getKey, isMapping, type Mapping, mappingOf, type Value } from '../values/value.ts';
import { withhold } from '../values/withheld.ts';
import type { AssertionContext } from './assertions/judgement.ts';
import type { Frame } from './frame.ts';
import type { Outcome } from './outcome.ts';
import { runSteps } from './steps.ts';
import { Layer } from './variables/layer.ts';
import type { Scope } from './variables/scope.ts';
import { Variables } from './variables/variables.ts';

interface UserCall {
  readonly executor: UserExecutor;
  readonly input: Mapping;
  /** Variables that only this call has. */
  readonly operands?: Mapping;
  readonly span: Span;
  /** The calling step's scope, which takes the warnings about inputs and output. */
  readonly scope: Scope;
}

/** Runs a user executor's steps with variables of their own, so that every attempt starts clean. */
export async function callUserExecutor(call: UserCall, caller: Frame): Promise<Outcome> {
  const { executor, span, scope } = call;
  const chain = [...caller.chain, executor.name];
  if (caller.chain.includes(executor.name)) throw new DiagnosticError(cycleThrough(chain, span));
  if (chain.length > MAX_CALL_DEPTH) {
    throw new DiagnosticError(mistake(`user executors call each other more than ${MAX_CALL_DEPTH} levels deep`, span));
  }

  const random = scope.surroundingsOf('').random.fork();
  const surroundings = { random, workdir: caller.home.workdir };
  const variables = variablesFor(call, caller, surroundings);
  const withCaller = (diagnostic: Diagnostic): Diagnostic => ({
    ...diagnostic,
    callers: [...(diagnostic.callers ?? []), { name: executor.name, location: locate(span) }],
  });
  const warn = (diagnostic: Diagnostic) => scope.warn(withCaller(diagnostic));
  const { records, stoppedByMust } = await runSteps(executor.steps, {
    ...caller,
    variables,
    random,
    chain,
    warn,
    collector: undefined,
  });
  const problems = records.flatMap((record) => record.problems).map(withCaller);
  if (problems.length === 0 && caller.signal.aborted) problems.push(runError(messageOf(caller.signal.reason), span));
  // The output of an executor that failed serves only tear-down, and so sees what its failed steps captured.
  const layers = { ...surroundings, isTearDown: problems.length > 0 };
  const output = (report: DiagnosticSink) => evaluateOutput(executor, variables.scope(report, layers));
  if (problems.length === 0) {
    return { result: { root: output(warn), shape: executor, isFromUserExecutor: true }, problems, children: records };
  }
  return { problems, children: records, stopsCase: stoppedByMust, outputSoFar: () => output(ignore) };
}

/** A user assertion is a user executor that sees the value as `a`, the first argument as `b`, and all as `argv`. */
export async function callUserAssertion(
  check: Check,
  value: Value | undefined,
  span: Span,
  context: AssertionContext,
): Promise<readonly Diagnostic[]> {
  const { scope, frame } = context;
  // The name was found when the assertion was parsed, and loading throws on any mistake.
  const executor = (await frame.home.stepTypes.loadAssertion(check.name, span, scope)) as UserExecutor;
  const args = check.value === undefined ? [...check.args] : [check.value];
  const operands: Mapping = { a: value ?? null, argv: args };
  if (args[0] !== undefined) operands.b = args[0];
  const { problems } = await callUserExecutor({ executor, input: {}, operands, span, scope }, frame);
  return problems;
}

function variablesFor(
  { executor, input, operands, scope }: UserCall,
  { run, runtime }: Frame,
  surroundings: Surroundings,
): Variables {
  const name = slugOf(executor.name);
  const builtins = Layer.of({
    ...operands,
    'venom.testcase': name,
    'venom.executor.name': executor.name,
    'venom.executor.filename': executor.path,
  });
  const keepsResults = run.usage.needsResultsOf(name);
  const { hasForeignTemplates } = executor;
  const owner = { kind: 'user executor', name, builtins, keepsResults, hasForeignTemplates, caller: scope } as const;
  const variables = new Variables(runtime.variables, owner);
  for (const [key, fallback] of executor.inputs) {
    const given = getKey(input, key) ?? '';
    builtins.set(`input.${key}`, given === '' ? fallback(variables.scope(scope.warn, surroundings)) : given);
  }
  // Venom reads `user: {{.body}}` as YAML, so a path goes on into an input that is JSON text.
  const jsonTexts = entriesOf(input).filter(([, given]) => typeof given === 'string' && /^\s*[[{]/.test(given));
  if (jsonTexts.length > 0) builtins.set('input', embeddingJson(mappingOf(jsonTexts)), true);
  return variables;
}

/** An output that hands on something withheld is marked like it, and so is its twin. */
function evaluateOutput({ output, outputVariables }: UserExecutor, scope: Scope): Mapping {
  const root = withJsonTwins(output(scope));
  for (const [key, path] of outputVariables) {
    const observer = new Trail(path);
    const value = scope.find(path, { allowsLowerCase: true, allowsFallback: true, observer });
    const withheld = withheldIn(observer.conclude(value));
    withhold(root, [`result.${key}`, `result.${key}json`], withheld);
  }
  return root;
}

/** Beside each output that holds JSON stands its twin, parsed: `result.body` and `result.bodyjson`. */
export function withJsonTwins(output: Value): Mapping {
  const root: Mapping = { result: output };
  const addTwins = (path: string, value: Value, depth: number): void => {
    const twin: JsonTwin = typeof value === 'string' ? readJsonTwin(value, path) : { value };
    if (twin.value !== undefined && (typeof value === 'string' || depth === 1)) root[`${path}json`] = twin.value;
    withhold(root, [`${path}json`], twin.withheld);
    if (!isMapping(value)) return;
    for (const [key, child] of entriesOf(value)) addTwins(`${path}.${key}`, child, depth + 1);
  };
  addTwins('result', output, 0);
  return root;
}
