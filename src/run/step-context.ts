import { createRequire } from 'node:module';
import { relative, resolve } from 'node:path';
import { InputError, type InspectContext, type Place, type StepContext, type TextFile } from '../contract/executor.ts';
import { DiagnosticError, ignore, note, warning } from '../diagnostics/diagnostic.ts';
import { SourceFile } from '../diagnostics/source.ts';
import { decodeFile } from '../files/encoding.ts';
import { readWhole } from '../files/read.ts';
import type { Assertions } from '../suite/model.ts';
import { findPeer, missingPeer } from '../suite/peers.ts';
import { describeFileError } from '../support/errors.ts';
import { loading } from '../support/lazy.ts';
import { compileTemplate } from '../template/compile.ts';
import { toText } from '../values/text.ts';
import type { StepCall } from './frame.ts';
import { readInputFile } from './input-file.ts';
import { describeAt } from './place.ts';
import type { Scope } from './variables/scope.ts';

/** What an executor may use of the run around it. */
export function createStepContext(
  { step, scope, frame, hasTimeout = false }: StepCall,
  traces: Pick<StepContext, 'explain' | 'attach' | 'assertByDefault' | 'verify'>,
): StepContext {
  const { cwd, env, toolbox, provided, hide } = frame.run;
  const random = scope.surroundingsOf('').random.at('executor');
  const context: StepContext = {
    signal: frame.signal,
    workdir: frame.home.workdir,
    hasTimeout,
    cwd,
    env,
    provided,
    explain: traces.explain,
    attach: traces.attach,
    assertByDefault: traces.assertByDefault,
    verify: traces.verify,
    cover: frame.run.cover,
    random: () => random.next(),
    hide,
    resource: (key, definition) => frame.resources[definition.scope].get(key, definition),
    findResource: (key) => frame.resources.case.find(key),
    followOutput: (log) => frame.resources.case.followOutput(log),
    caseId: frame.caseId,
    readInput: (file, schema) => readInputFile(file, schema, scope, frame.run),
    variable: (path) => scope.lookup(path),
    warn: (message, place) => scope.warn(describeAt(warning, message, step, place)),
    note: (message, place) => scope.warn(describeAt(note, message, step, place)),
    assertedPaths: () => pathsIn(step.assertions, scope.withWarn(ignore)),
    readText: (path, namedAt) => readText(path, namedAt, context),
    render(text, path) {
      const span = new SourceFile(path, text).spanOf(0, text.length);
      const template = compileTemplate(text, span, 'file', toolbox.helpers);
      return template ? toText(template(scope)) : text;
    },
    loadPeer(name) {
      const entry = findPeer(name, cwd);
      if (entry === undefined) throw new DiagnosticError(missingPeer(name, step.node));
      return loading(name, () => createRequire(entry)(entry));
    },
  };
  return context;
}

function pathsIn(assertions: Assertions, scope: Scope): string[] {
  return assertions(scope).flatMap((assertion) =>
    assertion.kind === 'simple' ? assertion.check(scope).path.text : pathsIn(assertion.operands, scope),
  );
}

export function readText(written: string, namedAt: Place, { workdir, cwd, warn }: InspectContext): TextFile {
  const path = relative(cwd, resolve(workdir, written));
  let bytes: Buffer;
  try {
    bytes = readWhole(resolve(workdir, written));
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${describeFileError(error)}`, namedAt);
  }
  const { text, firstGuess } = decodeFile(bytes);
  if (firstGuess !== undefined) warn(`${path} is not UTF-8, so it was read as Windows-1252`, namedAt);
  return { path, text };
}
