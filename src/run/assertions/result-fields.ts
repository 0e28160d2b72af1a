import type { Executor } from '../../contract/executor.ts';
import { didYouMean } from '../../support/suggest.ts';
import { toPathName } from '../../values/path.ts';
import { adviseOnXPath } from '../../values/xml/syntax.ts';

/** A step type, as far as its result goes. */
export type ResultShape = Pick<Executor, 'name' | 'resultFields'>;

export interface Impossibility {
  readonly reason: string;
  readonly help: string;
}

const RESULT_PATH = /^result(?:json)?(?:$|[.[])/i;

export function isResultPath(path: string): boolean {
  return RESULT_PATH.test(path);
}

/** Under `expect_error`, a result also has the error. */
export function withErrorFields({ name, resultFields }: ResultShape): ResultShape {
  return { name, resultFields: resultFields && [...resultFields, 'err', 'errcode'] };
}

/** Why no result of this step type can have anything at a dotted path. It needs no result, so `check` asks it too. */
export function whyNeverInResult(path: string, { name, resultFields }: ResultShape): Impossibility | undefined {
  const [root = '', ...names] = namesIn(path);
  if (!isResultPath(path)) {
    const help = adviseOnXPath(path) ?? didYouMean(root, ['result']) ?? 'check a variable in a step without a type';
    return { reason: `this step checks its result, and "${path}" does not start with result`, help };
  }
  // Strength asks this for every field that it removes, so the usual path is let through before any search.
  if (!resultFields || holdsData(names[0] ?? '', resultFields)) return undefined;
  return whyUndeclared(names, name, resultFields);
}

function whyUndeclared(names: readonly string[], type: string, declared: readonly string[]): Impossibility | undefined {
  let fields = declared.map((field) => field.split('.'));
  for (const [depth, written] of names.entries()) {
    if (written.startsWith('__')) return undefined;
    const known = [...new Set(fields.flatMap((field) => field[depth] ?? []))];
    // Beneath the declared fields lies data, which may have any key.
    if (depth > 0 && known.length === 0) return undefined;
    fields = fields.filter((field) => isSameName(field[depth] ?? '', written));
    if (fields.length > 0) continue;
    const help = adviseOnField(written, known);
    return { reason: `the result of ${type} has no "${names.slice(0, depth + 1).join('.')}"`, help };
  }
  return undefined;
}

function adviseOnField(written: string, known: readonly string[]): string {
  if (written.includes('['))
    return 'a dotted path takes only an index in brackets; a JSONPath, which starts with $, can do more';
  return didYouMean(written, known) ?? `it has ${known.join(', ') || 'no fields'}`;
}

/** Whether a name is a field with nothing declared beneath it. */
function holdsData(name: string, fields: readonly string[]): boolean {
  const prefix = `${name}.`;
  return fields.includes(name) && !fields.some((field) => field.startsWith(prefix));
}

/** The keys in a path, without its indexes: `[0]`, `.0`, or `.rows0` after `rows`. */
function namesIn(path: string): string[] {
  const steps = path.replace(/\[\d+\]/g, '').split('.');
  const isIndex = (step: string, before = '') => /^\d+$/.test(step.toLowerCase().replace(before.toLowerCase(), ''));
  return steps.filter((step, index) => index === 0 || !isIndex(step, steps[index - 1]));
}

function isSameName(declared: string, written: string): boolean {
  return toPathName(declared).toLowerCase() === toPathName(written).toLowerCase();
}
