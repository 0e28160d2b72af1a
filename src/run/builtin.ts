import { InputError, type StepContext } from '../contract/executor.ts';
import { type Diagnostic, mistake, warning } from '../diagnostics/diagnostic.ts';
import { SourceFile, type Span } from '../diagnostics/source.ts';
import { Fields } from '../suite/fields.ts';
import type { BuiltinAction, Step } from '../suite/model.ts';
import { compileTemplate } from '../template/compile.ts';
import { toText } from '../values/text.ts';
import type { Mapping } from '../values/value.ts';
import type { Frame } from './frame.ts';
import type { Outcome } from './outcome.ts';
import { problemsFrom } from './problems.ts';
import type { Scope } from './scope.ts';

export interface Call {
  readonly step: Step;
  readonly input: Mapping;
  readonly scope: Scope;
  readonly frame: Frame;
}

/** Runs an executor once. `frame.signal` ends the wait even for one that does not heed it. */
export async function callBuiltin({ executor }: BuiltinAction, call: Call): Promise<Outcome> {
  const { step, input, frame } = call;
  const { signal } = frame;
  let explain: Outcome['explain'];
  const context = contextOf(call, (describe) => {
    explain = describe;
  });
  try {
    // The input was built from the executor's own schema.
    const running = executor.run(input as never, context);
    const result = await (signal === frame.run.signal ? running : Promise.race([running, rejectOnAbort(signal)]));
    return { root: { result }, problems: [], explain };
  } catch (error) {
    return { problems: problemsOf(signal.aborted ? signal.reason : error, step), explain };
  }
}

function contextOf({ step, scope, frame }: Call, explain: StepContext['explain']): StepContext {
  const { cwd, env, helpers } = frame.run;
  return {
    signal: frame.signal,
    workdir: frame.suite.suite.workdir,
    cwd,
    env,
    explain,
    resource: (key, definition) => frame.resources[definition.scope].get(key, definition),
    variable: (path) => scope.lookup(path),
    warn: (message, key) => scope.warn(warning(message, spanOfKey(step, key))),
    render(text, path) {
      const template = compileTemplate(text, new SourceFile(path, text).spanOf(0, text.length), 'file', helpers);
      return template ? toText(template(scope)) : text;
    },
  };
}

function rejectOnAbort(signal: AbortSignal): Promise<never> {
  return new Promise((_, reject) => signal.addEventListener('abort', () => reject(signal.reason), { once: true }));
}

function problemsOf(error: unknown, step: Step): readonly Diagnostic[] {
  if (error instanceof InputError) return [mistake(error.message, spanOfKey(step, error.key))];
  return problemsFrom(error, step.node);
}

function spanOfKey({ node }: Step, key: string | undefined): Span {
  return (key === undefined ? undefined : new Fields(node).entry(key)?.value) ?? node;
}
