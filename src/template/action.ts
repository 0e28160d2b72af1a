import { basename } from 'node:path';
import { type Diagnostic, DiagnosticError, mistake, warning } from '../diagnostics/diagnostic.ts';
import { narrowSpan, type Span } from '../diagnostics/source.ts';
import { messageOf } from '../support/errors.ts';
import { checkTemplateLength } from '../support/limits.ts';
import { didYouMean } from '../support/suggest.ts';
import { followPath } from '../values/path.ts';
import { countOf } from '../values/text.ts';
import { isMapping, type Value } from '../values/value.ts';
import type { Expression, Surroundings, TemplateContext } from './context.ts';
import {
  foreignGeneratorIn,
  hasAllVariables,
  isLeftByVenom,
  isOwnHelper,
  isSmockerVariable,
  mayBeForeignField,
  noteOnGenerator,
  toleratesUndefined,
  unknownFunctionIn,
} from './foreign.ts';
import type { Helpers } from './helpers/index.ts';
import { compileMalformed, warningForMissingDot } from './malformed.ts';
import { type Helper, type Operand, resultOf } from './operand.ts';
import { type Action, callsIn, type Field, type HelperCall, type Term, termsOf } from './syntax.ts';

/** Gives the value of an action, or `undefined` when it is to stay as written. */
export type CompiledAction = Expression<Value | undefined>;

interface EvaluationOptions {
  readonly helpers: Helpers;
  readonly at: () => Span;
  /** Identifies the action among all others, in the same way on every machine. */
  readonly site: string;
  /** Whether what is not there counts as empty. */
  readonly isTolerant: boolean;
}

type Variables = ReadonlyMap<string, Value | undefined>;

/** `span` is the text that holds the action. */
export function compileAction(action: Action, span: Span, helpers: Helpers): CompiledAction {
  const { term } = action;
  const at = () => narrowSpan(span, action.text);
  if (action.isMalformed) return compileMalformed(action.text, at, helpers);
  if (term.kind === 'variable' && !action.trims) {
    return (context) => {
      const value = context.lookup(term.path);
      if (value === undefined) warnOfUndefined(term.path, at, context);
      return value;
    };
  }

  const paths = termsOf(term).flatMap((inner) => (inner.kind === 'variable' ? [inner.path] : []));
  if (unknownFunctionIn(action, helpers) !== undefined || isLeftByVenom(action)) {
    const generator = foreignGeneratorIn(action, helpers);
    return (context) => {
      if (context.hasForeignTemplates) return undefined;
      const problem = warningForUnevaluated(action, paths, context, { helpers, at });
      if (problem) context.warn(problem);
      else if (generator) context.warn(noteOnGenerator(generator, at()));
      return undefined;
    };
  }

  const isTolerant = toleratesUndefined(action);
  const mayBeForeign = mayBeForeignField(action, helpers);
  const options = { helpers, at, isTolerant, site: `${basename(span.source.path)}:${span.start}:${action.offset}` };
  return (context) => {
    const variables = new Map(paths.map((path) => [path, context.lookup(path)]));
    const missing = paths.find((path) => variables.get(path) === undefined);
    if (missing !== undefined && mayBeForeign) return undefined;
    if (missing !== undefined && !isTolerant) {
      warnOfUndefined(missing, at, context);
      return undefined;
    }
    return resultOf(new Evaluation(context, variables, options).evaluate(term));
  };
}

function warnOfUndefined(path: string, at: () => Span, context: TemplateContext): void {
  context.refuseIfLost?.(path, at());
  if (context.hasForeignTemplates || isSmockerVariable(path)) return;
  const reason = context.whyOutOfReach(path);
  if (reason !== undefined) throw new DiagnosticError(mistake(`"${path}" has no value: ${reason}`, at()));
  const help = context.adviseOn(path);
  context.warn(warning(`undefined variable "${path}"; the template stays as written`, at(), { help }));
}

/** A template that names the suite's variables or Krait's helpers was likely meant for Krait. Others draw no warning. */
function warningForUnevaluated(
  action: Action,
  paths: string[],
  context: TemplateContext,
  { helpers, at }: Pick<EvaluationOptions, 'helpers' | 'at'>,
): Diagnostic | undefined {
  const { term } = action;
  if (term.kind === 'call' && term.args.length === 0 && context.lookup(term.name) !== undefined) {
    return warningForMissingDot(term.name, at());
  }
  if (!hasAllVariables(paths, context) && !namesOwnHelper(term, helpers)) return undefined;
  const unknownFunction = unknownFunctionIn(action, helpers);
  if (unknownFunction === undefined) {
    const help = 'to have it evaluated, put its inside in parentheses';
    return warning('this template stays as written', at(), { help });
  }
  if (['if', 'range', 'with'].includes(unknownFunction)) {
    const help = 'choose a value with ternary or default, and a step with when';
    return warning(`templates have no "${unknownFunction}"; this one stays as written`, at(), { help });
  }
  const message = `unknown helper "${unknownFunction}"; the template stays as written`;
  return warning(message, at(), { help: didYouMean(unknownFunction, helpers.keys()) });
}

/** A helper in the wrong letter case counts too. */
function namesOwnHelper(term: Term, helpers: Helpers): boolean {
  const called = callsIn(term).map((name) => name.toLowerCase());
  return [...helpers.keys()].some((name) => isOwnHelper(name, helpers) && called.includes(name.toLowerCase()));
}

class Evaluation {
  readonly #context: TemplateContext;
  readonly #variables: Variables;
  readonly #helpers: Helpers;
  readonly #at: () => Span;
  readonly #surroundings: Surroundings;
  readonly #isTolerant: boolean;

  constructor(context: TemplateContext, variables: Variables, { helpers, at, site, isTolerant }: EvaluationOptions) {
    this.#context = context;
    this.#variables = variables;
    this.#helpers = helpers;
    this.#at = at;
    this.#isTolerant = isTolerant;
    this.#surroundings = context.surroundingsOf(site);
  }

  evaluate(term: Term): Operand {
    if (term.kind === 'literal') return term.value;
    if (term.kind === 'call') return this.#call(term);
    if (term.kind === 'field') return this.#readField(term);
    const value = this.#variables.get(term.path);
    return value === undefined ? undefined : { value };
  }

  #readField({ of, path }: Field): Operand {
    const whole = resultOf(this.evaluate(of));
    const value = followPath(whole, path, 'exact');
    if (value !== undefined) return { value };
    if (this.#isTolerant) return undefined;
    const help = isMapping(whole) ? didYouMean(path, Object.keys(whole)) : undefined;
    throw new DiagnosticError(mistake(`the value in parentheses has nothing at "${path}"`, this.#at(), { help }));
  }

  #call(call: HelperCall): Operand {
    const args = call.args.map((arg) => this.evaluate(arg));
    if (call.name === 'default') this.#warnOfIgnoredDefault(args);
    const helper = this.#helpers.get(call.name) as Helper;
    const doubt = helper.doubt?.(args);
    if (doubt) this.#context.warn(warning(`${call.name} ${doubt}`, this.#at()));
    try {
      checkArgumentCount(helper, args.length);
      const result = helper.call(args, this.#surroundings);
      if (typeof result === 'string') checkTemplateLength(result.length);
      return result;
    } catch (error) {
      throw new DiagnosticError(mistake(`${call.name}: ${messageOf(error)}`, this.#at()));
    }
  }

  #warnOfIgnoredDefault(args: Operand[]): void {
    const ignored = args.find((arg) => ['bigint', 'number', 'boolean'].includes(typeof arg));
    if (ignored === undefined) return;
    const message = `default takes text and ignores ${ignored}, as in Venom`;
    const span = this.#at();
    const isCharacter = /'.'/u.test(span.source.text.slice(span.start, span.end));
    const help = isCharacter ? 'single quotes make a number; write double ones' : `write "${ignored}", in quotes`;
    this.#context.warn(warning(message, span, { help }));
  }
}

function checkArgumentCount({ arguments: { min, max } }: Helper, count: number): void {
  if (count >= min && count <= max) return;
  throw new Error(`takes ${max > min ? 'at least ' : ''}${countOf(min, 'argument')}, got ${count}`);
}
