import { typeImpliedByKey } from '../../../executors/index.ts';
import type { Executor } from '../../contract/executor.ts';
import type { Schema } from '../../contract/schema.ts';
import { type Diagnostic, mistake, throwingSink, warning } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import type { Expression } from '../../template/context.ts';
import { toText } from '../../values/text.ts';
import { type Mapping, mappingOf } from '../../values/value.ts';
import { type Fields, wrongType } from '../fields.ts';
import type { Action, Step, UserExecutor } from '../model.ts';
import { isEmptyNode, textOf } from '../node.ts';
import { compileNodeTemplate, compileValue, constant } from './expression.ts';
import { compileInput, compileProperties, joinProperties } from './input.ts';
import type { StepCompiler } from './step-compiler.ts';

const NO_ACTION: Action = { kind: 'none' };
const NEVER = constant(false);

/** The type that a step names or implies, as far as that is known before the run. */
export function writtenTypeOf(fields: Fields): string {
  const written = textOf(fields.entry('type')?.value);
  return written || ([...typeImpliedByKey].find(([key]) => fields.entry(key))?.[1] ?? '');
}

/** What a step does. It reads the keys that the runner has not taken, and reports those that nobody knows. */
export async function compileAction(
  fields: Fields,
  compiler: StepCompiler,
): Promise<Pick<Step, 'action' | 'writtenAction'>> {
  const type = fields.take('type');
  const template = type && compileNodeTemplate(type, compiler);
  if (template) return { action: compileLater(template, type, fields, compiler) };
  if (type && type.kind !== 'scalar') {
    compiler.report(wrongType('type', 'text', type));
    return { action: constant(NO_ACTION) };
  }
  const action = await compileCall(type?.text ?? '', type ?? fields.node, fields, compiler);
  const isUnknown = action.kind === 'none' && Boolean(type?.text);
  return { action: constant(action), writtenAction: isUnknown ? undefined : action };
}

/** The step's keys can only be read once its type has a value. */
function compileLater(type: Expression, span: Span, fields: Fields, compiler: StepCompiler): Step['action'] {
  return (context) => {
    const tools = { ...compiler, report: throwingSink(context.warn) };
    return compileCall(toText(type(context)), span, fields, tools);
  };
}

async function compileCall(type: string, span: Span, fields: Fields, compiler: StepCompiler): Promise<Action> {
  const impliedBy = type === '' ? [...typeImpliedByKey.keys()].filter((key) => fields.take(key)) : undefined;
  const name = impliedBy ? typeImpliedByKey.get(impliedBy[0] ?? '') : type;
  if (name === undefined) {
    const slip = checkIdleStep(fields, 'a step without a type', compiler);
    if (!slip) warnIfPointless(fields, compiler);
    return { kind: 'none', mistake: slip };
  }

  const { stepTypes } = compiler;
  const builtin = await stepTypes.loadBuiltin(name, span);
  if (builtin)
    return { kind: 'builtin', ...builtin, ...compileBuiltinCall(builtin.executor, fields, compiler), impliedBy };
  if (!stepTypes.checkType(name, span, compiler.report)) return NO_ACTION;
  const executor = await stepTypes.loadUserExecutor(name, span, compiler);
  return executor ? { kind: 'user', executor, ...compileUserCall(executor, fields, compiler) } : NO_ACTION;
}

function compileBuiltinCall(executor: Executor, fields: Fields, compiler: StepCompiler) {
  const place = `this ${executor.name} step`;
  const expectsError = compileExpectError(fields, compiler);
  const properties = compileProperties(fields, withWrittenKeys(executor.input, fields), place, compiler);
  const isIdle = executor.workKeys?.every((key) => properties.every(([name]) => name !== key));
  const slip = isIdle ? checkIdleStep(fields, place, compiler) : undefined;
  if (!isIdle) fields.warnOfUnknown(place, compiler.report);
  for (const peer of executor.peers?.(scalarsOf(fields)) ?? []) compiler.usage.peers.set(peer, fields.node);
  return { properties, input: joinProperties(properties), expectsError, mistake: slip };
}

/** A schema that allows other keys gets those that the step has. */
function withWrittenKeys(schema: Schema, fields: Fields): Schema {
  if (schema.additionalProperties !== true) return schema;
  const written = Object.fromEntries(fields.unknown().map(({ key }) => [key.text, {}]));
  return { ...schema, properties: { ...written, ...schema.properties } };
}

function scalarsOf({ node }: Fields): Mapping {
  return mappingOf(
    node.entries.flatMap(({ key, value }) => (value.kind === 'scalar' ? [[key.text.toLowerCase(), value.value]] : [])),
  );
}

function compileUserCall(executor: UserExecutor, fields: Fields, compiler: StepCompiler) {
  const given = [...executor.inputs.keys()].flatMap((name) => {
    const node = fields.take(name);
    return node ? [{ name, value: compileValue(node, compiler) }] : [];
  });
  const input: Expression<Mapping> = (context) => mappingOf(given.map(({ name, value }) => [name, value(context)]));
  const expectsError = executor.inputs.has('expect_error') ? NEVER : compileExpectError(fields, compiler);
  fields.warnOfUnknown(`this ${executor.name} step`, compiler.report);
  return { input, expectsError };
}

function compileExpectError(fields: Fields, compiler: StepCompiler): Expression<boolean> {
  const node = fields.take('expect_error');
  if (!node) return NEVER;
  const flag = compileInput(node, { type: 'boolean' }, 'expect_error', compiler);
  return (context) => flag(context) === true;
}

/** A step may only check variables or print something. With an unknown key and no check, it would pass for nothing. */
function checkIdleStep(fields: Fields, place: string, { report }: StepCompiler): Diagnostic | undefined {
  const [unknown] = fields.unknown();
  if (!unknown || fields.take('assertions')) {
    fields.warnOfUnknown(place, report);
    return undefined;
  }
  const message = `unknown key "${unknown.key.text}" in a step that has nothing to run and nothing to check`;
  const guess = fields.take('type') ? undefined : 'does the step need a "type"?';
  return mistake(message, unknown.key, { help: fields.adviseOn(unknown) ?? guess });
}

function warnIfPointless(fields: Fields, { report }: StepCompiler): void {
  const has = (key: string) => {
    const value = fields.entry(key)?.value;
    return value !== undefined && !isEmptyNode(value);
  };
  // A stray dash claims to check nothing, and a step with `skip` keeps a place for later.
  if (fields.node.entries.length === 0 || ['assertions', 'info', 'vars', 'skip'].some(has)) return;
  report(warning('this step has nothing to run and nothing to check, so it always passes', fields.node));
}
