import { type Diagnostic, note } from '../diagnostics/diagnostic.ts';
import type { Span } from '../diagnostics/source.ts';
import type { TemplateContext } from './context.ts';
import { type Helpers, isGoFunction, venomHelpers } from './helpers/index.ts';
import { type Action, callsIn, type Term, termsOf } from './syntax.ts';

// Suites pass templates on to other programs (Helm, Smocker, CI systems) and rely on Venom leaving them alone.

const ONLY_PLAIN_WORDS = /^\{\{[\w\s."|-]+\}\}$/;

const SMOCKER_REQUEST = /^Request\.(?:Path|Method|Origin|Body|BodyString|QueryParams|Headers|Date)(?:\.|$)/;

/** The functions with which Sprig, Hurl, Postman and others make up a value, each with what does so here. */
const GENERATORS: [RegExp, string][] = [
  [/^\$?(?:new|random)?(?:uuid(?:v?[47])?|guid)$/i, 'write {{fake "string.uuid"}}'],
  [
    /^\$?(?:now|today|newDate|(?:iso)?timestamp|unixEpoch)$/i,
    'write {{timeNow}}, {{.venom.datetime}} or {{.venom.timestamp}}',
  ],
  [/^(?:\$random\w+|rand(?:om)?(?:Int|Bytes|String))$/, 'use fake, as in {{fake "number.int"}}'],
];

export const FOREIGN_TEMPLATES_ADVICE = `If a file's templates are meant for another program, add "foreign_templates: true" to it,
or give --foreign-templates for all files.`;

/** Whether a warning is about a template whose variable is like none of the suite's. */
export function mayBeForeign({ message, help }: Diagnostic): boolean {
  return !help && /^undefined variable .*stays as written/.test(message);
}

/** The name of another tool's function for making up a value, if the action calls one. */
export function foreignGeneratorIn({ term }: Action, helpers: Helpers): string | undefined {
  return callsIn(term).find((name) => !helpers.has(name) && GENERATORS.some(([pattern]) => pattern.test(name)));
}

/** It is no warning, since the program that gets the text may well know the function. */
export function noteOnGenerator(name: string, span: Span): Diagnostic {
  const help = GENERATORS.find(([pattern]) => pattern.test(name))?.[1];
  return note(`there is no helper "${name}", so this template is sent as written`, span, { help });
}

/** Suites post dynamic responses to a mock server, where these have a value. */
export function isSmockerVariable(path: string): boolean {
  return SMOCKER_REQUEST.test(path);
}

/** An action that uses `default` or `ternary` is evaluated even when a variable in it is undefined. */
export function toleratesUndefined({ term }: Action): boolean {
  return callsIn(term).some((name) => ['default', 'ternary'].includes(name));
}

export function unknownFunctionIn({ term }: Action, helpers: Helpers): string | undefined {
  return callsIn(term).find((name) => !helpers.has(name));
}

/** Whether a name is that of a helper from Krait or a plugin, which other programs do not have. */
export function isOwnHelper(name: string, helpers: Helpers): boolean {
  return helpers.has(name) && !venomHelpers.has(name);
}

/** Whether an action uses variables, and the suite has each of them. */
export function hasAllVariables(paths: readonly string[], context: TemplateContext): boolean {
  return paths.length > 0 && paths.every((path) => context.lookup(path) !== undefined);
}

/** Docker and Helm write `{{(index .Mounts 0).Source}}`, which is Krait's only if the suite has those variables. */
export function mayBeForeignField({ term }: Action, helpers: Helpers): boolean {
  const hasField = termsOf(term).some(({ kind }) => kind === 'field');
  return hasField && !callsIn(term).some((name) => isOwnHelper(name, helpers));
}

/**
 * In an action made only of plain words, Venom takes whatever is not a helper, a variable, a text or
 * a positive number for another program's function: `{{len .a}}` stays, while `{{(len .a)}}` is evaluated.
 */
export function isLeftByVenom(action: Action): boolean {
  if (!ONLY_PLAIN_WORDS.test(action.text.trim()) || toleratesUndefined(action)) return false;
  const isOwn = callsIn(action.term).some((name) => !venomHelpers.has(name));
  if (isOwn) return false;
  return action.trims || termsOf(action.term).some(isForeignWord);
}

function isForeignWord(term: Term): boolean {
  if (term.kind !== 'literal') return term.kind === 'call' && isGoFunction(term.name);
  const { value } = term;
  return typeof value === 'bigint' || typeof value === 'number' ? value < 0 : typeof value !== 'string';
}
