import { DiagnosticError, mistake } from '../diagnostics/diagnostic.ts';
import type { Span } from '../diagnostics/source.ts';
import { checkTemplateLength, LimitError } from '../support/limits.ts';
import { toText } from '../values/text.ts';
import { isCollection } from '../values/value.ts';
import { compileAction } from './action.ts';
import type { Expression } from './context.ts';
import { type Helpers, venomHelpers } from './helpers/index.ts';
import { type Action, callsIn, parseTemplate } from './syntax.ts';

/**
 * How the YAML around a template was written, which decides what its helpers were meant to do.
 * `typed` stands for quotes in a place where one template keeps its type all the same.
 */
export type YamlStyle = 'plain' | 'single-quoted' | 'double-quoted' | 'block' | 'file' | 'typed';

// Venom pastes values into YAML source, so suites use these helpers to get a value through it unharmed.
const PASSES_THROUGH: Partial<Record<YamlStyle, readonly string[]>> = {
  plain: ['quote', 'squote', 'toJSON', 'toPrettyJSON', 'indent', 'nindent'],
  'double-quoted': ['stringQuote'],
};

/**
 * Compiles a text with templates, or gives `undefined` for one that has none. The result is text,
 * except that an unquoted value that is one template keeps the type of what it names.
 */
export function compileTemplate(text: string, span: Span, style: YamlStyle, helpers: Helpers): Expression | undefined {
  if (!text.includes('{{')) return undefined;
  const parts = parseTemplate(text);
  if (parts.every((part) => typeof part === 'string')) return undefined;

  const [first] = parts;
  const margin = style === 'block' ? blockMargin(span) : 0;
  const isWhole = parts.length === 1 && typeof first === 'object' && !(margin > 0 && indents(first));
  if (isWhole) return withLimitErrorsAt(compileWhole(first, span, style, helpers), span);
  return withLimitErrorsAt(compileParts(parts, span, margin, helpers), span);
}

function withLimitErrorsAt(expression: Expression, span: Span): Expression {
  return (context) => {
    try {
      return expression(context);
    } catch (error) {
      throw error instanceof LimitError ? new DiagnosticError(mistake(error.message, span)) : error;
    }
  };
}

function compileWhole(written: Action, span: Span, style: YamlStyle, helpers: Helpers): Expression {
  const action = compileAction(withoutEscaping(written, PASSES_THROUGH[style] ?? []), span, helpers);
  const keepsType = style === 'plain' || style === 'typed';
  // A list or mapping keeps its structure even in quotes: people quote a call with arguments by habit, and no Venom
  // suite expects JSON text from a helper that Venom lacks.
  const { term } = written;
  const keepsStructure = term.kind === 'field' || (term.kind === 'call' && !venomHelpers.has(term.name));
  return (context) => {
    const value = action(context);
    if (value === undefined) return written.text;
    return keepsType || (keepsStructure && isCollection(value)) ? value : toText(value);
  };
}

function withoutEscaping(action: Action, names: readonly string[]): Action {
  const { term } = action;
  if (term.kind !== 'call' || !names.includes(term.name)) return action;
  const subject = term.args.length === (term.name.endsWith('indent') ? 2 : 1) ? term.args.at(-1) : undefined;
  return subject ? withoutEscaping({ ...action, term: subject }, names) : action;
}

function compileParts(parts: (string | Action)[], span: Span, margin: number, helpers: Helpers): Expression<string> {
  const pieces = parts.map((part) => (typeof part === 'string' ? part : compilePiece(part, span, margin, helpers)));
  return (context) => {
    let text = '';
    for (const piece of pieces) {
      text += typeof piece === 'string' ? piece : piece(context);
      checkTemplateLength(text.length);
    }
    return text;
  };
}

function compilePiece(written: Action, span: Span, margin: number, helpers: Helpers): Expression<string> {
  const action = compileAction(written, span, helpers);
  // In a block scalar, part of the width given to `indent` only serves to stay inside the block.
  const blockIndentation = margin > 0 && indents(written) ? new RegExp(`\n {0,${margin}}`, 'g') : undefined;
  return (context) => {
    const value = action(context);
    if (value === undefined) return written.text;
    return blockIndentation ? toText(value).replace(blockIndentation, '\n') : toText(value);
  };
}

/** Whether an action calls `indent` or `nindent` anywhere in its pipeline, as in `indent 6 | trim`. */
function indents({ term }: Action): boolean {
  return callsIn(term).some((name) => ['indent', 'nindent'].includes(name));
}

function blockMargin({ source, start, end }: Span): number {
  return /\n( *)\S/.exec(source.text.slice(start, end))?.[1]?.length ?? 0;
}
