import { basename, relative, resolve } from 'node:path';
import { InputError, type InspectContext } from '../contract/executor.ts';
import type { Schema } from '../contract/schema.ts';
import { ignore, mistake, warning } from '../diagnostics/diagnostic.ts';
import { isGlob, matchFiles, statOf } from '../files/glob.ts';
import { describeAt } from '../run/place.ts';
import { problemsFrom } from '../run/problems.ts';
import { readText } from '../run/step-context.ts';
import type { Scope } from '../run/variables/scope.ts';
import { partsOf } from '../suite/compile/input.ts';
import { readSource } from '../suite/files/read.ts';
import type { BuiltinAction, Property, Step } from '../suite/model.ts';
import { isMapping, type Mapping, mappingOf, type Value } from '../values/value.ts';
import { checkListeners } from './listeners.ts';
import { checkText, strictlyKnown } from './templates.ts';
import type { Walk } from './walk.ts';

type Place = readonly (string | number)[];

interface WrittenPath {
  readonly written: string;
  readonly place: Place;
  readonly isPattern: boolean;
}

/** Checks those keys of a step whose values are known: their types, their files, and what the executor sees in them. */
export function checkInput(action: BuiltinAction, step: Step, scope: Scope, walk: Walk): void {
  const { executor, properties } = action;
  const known = strictlyKnown(scope);
  let hasAllKeys = true;
  const readKnown = (keys: readonly Property[]): Mapping =>
    mappingOf(
      keys.flatMap(([name, expression]) => {
        const parts = partsOf(expression);
        const value = parts ? readKnown(parts) : walk.findings.attempt(() => expression(known));
        if (value !== undefined && value !== null) return [[name, value] as const];
        hasAllKeys = false;
        return [];
      }),
    );
  const input = readKnown(properties);

  for (const [key, value] of Object.entries(input)) {
    const schema = executor.input.properties?.[key] ?? {};
    for (const path of pathsIn(value, schema, [key])) checkFile(path, step, walk);
    if (schema.namesTemplateFile && !input[`preserve_${key}`]) checkTemplateFile(String(value), scope, walk);
  }
  checkListeners(action, input, step, walk);
  if (executor.inspect) walk.pending.push(() => inspect(executor, { input, hasAllKeys }, step, walk));
}

function pathsIn(value: Value, schema: Schema, place: Place): WrittenPath[] {
  if (Array.isArray(value)) return value.flatMap((item, index) => pathsIn(item, schema.items ?? {}, [...place, index]));
  if (isMapping(value)) {
    const others = typeof schema.additionalProperties === 'object' ? schema.additionalProperties : {};
    return Object.entries(value).flatMap(([key, item]) =>
      pathsIn(item, schema.properties?.[key] ?? others, [...place, key]),
    );
  }
  // A key may take a file's content in place of its path.
  if (!schema.isPath || typeof value !== 'string' || !/^[^\n]+$/.test(value)) return [];
  return [{ written: value, place, isPattern: schema.isPath === 'or glob' && isGlob(value) }];
}

export function mayWriteFiles({ writtenAction: action }: Step): boolean {
  if (action?.kind !== 'builtin') return false;
  const { writesFiles, input } = action.executor;
  return writesFiles || action.properties.some(([name]) => input.properties?.[name]?.isWrittenPath);
}

/** A file that an earlier script names is taken to be written by it. */
export function isWrittenEarlier(path: string, writers: readonly Step[]): boolean {
  return writers.some(({ node }) => node.source.text.slice(node.start, node.end).includes(basename(path)));
}

/** After any script, a missing file is only a warning, since the script may write it. */
function checkFile({ written, place, isPattern }: WrittenPath, step: Step, { frame, findings, writers }: Walk): void {
  const candidates = [written, written.replace(/#.*/, '')].map((path) => resolve(frame.home.workdir, path));
  if (candidates.some(statOf) || /^\w+:\/\//.test(written)) return;
  if (isPattern && matchFiles(written, frame.home.workdir).length > 0) return;
  if (isWrittenEarlier(written, writers)) return;
  const shown = relative(frame.run.cwd, candidates[0] ?? '');
  const message = isPattern ? `no file matches ${shown}` : `${shown} does not exist`;
  findings.report(describeAt(writers.length > 0 ? warning : mistake, message, step, place));
}

function checkTemplateFile(written: string, scope: Scope, walk: Walk): void {
  const { run, home } = walk.frame;
  const source = readSource(relative(run.cwd, resolve(home.workdir, written)), run.cwd, ignore);
  if (source && !source.text.includes('\0')) checkText(source.text, source.spanOf(0, source.text.length), scope, walk);
}

async function inspect(
  executor: BuiltinAction['executor'],
  { input, hasAllKeys }: { input: Mapping; hasAllKeys: boolean },
  step: Step,
  { frame, findings }: Walk,
) {
  const { run, home } = frame;
  const context: InspectContext = {
    hasAllKeys,
    workdir: home.workdir,
    cwd: run.cwd,
    env: run.env,
    resource: (key, definition) => run.resources.get(key, definition),
    readText: (path, namedAt) => readText(path, namedAt, context),
    warn: (message, place) => findings.report(describeAt(warning, message, step, place)),
  };
  try {
    await executor.inspect?.(input as never, context);
  } catch (error) {
    // `checkFile` has judged missing files, knowing what may yet write them.
    if (error instanceof InputError && error.message.endsWith('no such file or folder') && !isInAFile(error)) return;
    if (error instanceof InputError) findings.report(describeAt(mistake, error.message, step, error.place));
    else problemsFrom(error, step.node).forEach(findings.report);
  }
}

function isInAFile({ place }: InputError): boolean {
  return typeof place === 'object' && 'file' in place;
}
