import { warning } from '../diagnostics/diagnostic.ts';
import type { Span } from '../diagnostics/source.ts';
import type { Expression } from './context.ts';
import { isSmockerVariable, noteOnGenerator } from './foreign.ts';

const ADVICE: [RegExp, string][] = [
  [/^[^.]*\.\d/, 'a name cannot start with a digit'],
  [/(?<!\}\})$/, 'close it with }}, before any other template starts'],
  [/'/, 'a text goes in double quotes'],
];

/** A malformed template stays as written, since another program may know how to read it. */
export function compileMalformed(text: string, at: () => Span): Expression<undefined> {
  const isForeign = isSmockerVariable(text.slice(text.indexOf('.') + 1).split(/[\s|}]/, 1)[0] ?? '');
  const help = ADVICE.find(([pattern]) => pattern.test(text))?.[1];
  const generator = /^\{\{(\$\w+)/.exec(text)?.[1];
  return (context) => {
    if (isForeign || context.hasForeignTemplates) return undefined;
    if (generator) context.warn(noteOnGenerator(generator, at()));
    else context.warn(warning('this template cannot be read, and stays as written', at(), { help }));
    return undefined;
  };
}
