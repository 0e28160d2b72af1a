import { type Diagnostic, warning } from '../diagnostics/diagnostic.ts';
import type { Span } from '../diagnostics/source.ts';
import type { Expression, TemplateContext } from './context.ts';
import { hasAllVariables, isOwnHelper, isSmockerVariable, noteOnGenerator } from './foreign.ts';
import type { Helpers } from './helpers/index.ts';

const ADVICE: [RegExp, string][] = [
  [/^[{\s-]*\.\d/, 'a name cannot start with a digit'],
  [/(?<!\}\})$/, 'close it with }}, before any other template starts'],
  [/'|\s-?\d+[a-z]/, 'a text goes in double quotes'],
  [/\s[-+*/]\s/, 'arithmetic is written as in {{calc .price "*" 2}}'],
  [/\w\(/, 'arguments follow the helper, with spaces between them and no parentheses'],
];
const BRACES = /^\{\{(?:-\s)?\s*|(?:\s-)?\s*\}\}$/g;
const QUOTED = /"(?:[^"\\]|\\.)*"|`[^`]*`/g;

/** A malformed template stays as written, since another program may know how to read it. */
export function compileMalformed(text: string, at: () => Span, helpers: Helpers): Expression<undefined> {
  const inside = text.replace(BRACES, '');
  const remarkOn = (context: TemplateContext): Diagnostic | undefined => {
    if (inside.startsWith('$')) return noteOnGenerator(inside, at());
    if (/^\w\S*$/.test(inside) && context.lookup(inside) !== undefined) return warningForMissingDot(inside, at());
    if (!isMeantForKrait(inside, context, helpers)) return undefined;
    const help = ADVICE.find(([pattern]) => pattern.test(text))?.[1];
    return warning('this template cannot be read, and stays as written', at(), { help });
  };
  return (context) => {
    const remark = context.hasForeignTemplates ? undefined : remarkOn(context);
    if (remark) context.warn(remark);
    return undefined;
  };
}

export function warningForMissingDot(path: string, span: Span): Diagnostic {
  return warning('a variable needs a dot; the template stays as written', span, { help: `write {{.${path}}}` });
}

function isMeantForKrait(inside: string, context: TemplateContext, helpers: Helpers): boolean {
  const variables = /(?<=[\s(|]\.)[\p{L}_][^\s|()"'`,]*/gu;
  const firstVariable = /^\.([^\s|}]*)/.exec(inside)?.[1];
  if (firstVariable !== undefined) return !isSmockerVariable(firstVariable);
  const [firstWord = ''] = /\w+/.exec(inside) ?? [];
  const paths = inside.replace(QUOTED, '').match(variables) ?? [];
  return isOwnHelper(firstWord, helpers) || hasAllVariables(paths, context);
}
