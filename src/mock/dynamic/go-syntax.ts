import { messageOf } from '../../support/errors.ts';
import { type Pipeline, parsePipeline } from './go-pipeline.ts';

export interface Action {
  readonly kind: 'print' | 'if' | 'with' | 'range';
  /** The variables that the pipeline's value is assigned to. */
  readonly names: readonly string[];
  readonly declares: boolean;
  readonly pipeline: Pipeline;
  readonly body: Part[];
  readonly otherwise: Part[];
}

export type Part = string | Action;

interface OpenBlock {
  readonly action: Action;
  /** Where the parts after its `end` go. */
  readonly outside: Part[];
}

const ACTION = /\{\{(-\s)?\s*(\/\*.*?\*\/|(?:"(?:[^"\\\n]|\\.)*"|`[^`]*`|[^"`])*?)(\s-)?\}\}/gs;
const ASSIGNMENT = /^(\$\w*)(?:\s*,\s*(\$\w*))?\s*(:?=)/;

export function parseGoTemplate(text: string): Part[] {
  const tree = new TreeBuilder();
  let rest = 0;
  for (const { 0: written, 1: trimsBefore, 2: inside = '', 3: trimsAfter, index } of text.matchAll(ACTION)) {
    const before = text.slice(rest, index);
    tree.addText(trimsBefore ? before.trimEnd() : before);
    try {
      tree.addAction(inside.trim());
    } catch (error) {
      throw new Error(
        `in ${written}, on line ${text.slice(0, index).split('\n').length} of the script: ${messageOf(error)}`,
      );
    }
    rest = index + written.length;
    if (trimsAfter) rest = text.length - text.slice(rest).trimStart().length;
  }
  tree.addText(text.slice(rest));
  return tree.finish();
}

/** Every action of a template, with those inside others. */
export function actionsOf(parts: readonly Part[]): Action[] {
  return parts.flatMap((part) =>
    typeof part === 'string' ? [] : [part, ...actionsOf([...part.body, ...part.otherwise])],
  );
}

class TreeBuilder {
  readonly #root: Part[] = [];
  readonly #open: OpenBlock[] = [];
  #current = this.#root;

  addText(text: string): void {
    if (text.includes('{{')) throw new Error('the script has a {{ that is never closed');
    this.#current.push(text);
  }

  addAction(inside: string): void {
    if (inside.startsWith('/*')) return;
    const [, keyword, rest = ''] = /^(if|with|range|else|end)\b\s*(.*)$/s.exec(inside) ?? [];
    if (keyword === 'if' || keyword === 'with' || keyword === 'range')
      this.#enter(actionOf(keyword, rest), this.#current);
    else if (keyword === 'else') this.#addElse(rest);
    else if (keyword === 'end') this.#current = this.#leave().outside;
    else this.#current.push(actionOf('print', inside));
  }

  finish(): Part[] {
    const unclosed = this.#open.at(-1);
    if (unclosed) throw new Error(`the script has no {{end}} for its {{${unclosed.action.kind}}}`);
    return this.#root;
  }

  #enter(action: Action, outside: Part[]): void {
    this.#current.push(action);
    this.#open.push({ action, outside });
    this.#current = action.body;
  }

  #leave(): OpenBlock {
    const block = this.#open.pop();
    if (!block) throw new Error('no if, with or range is open');
    return block;
  }

  /** `else if` is an `if` inside the `else`, and one `end` closes both. */
  #addElse(rest: string): void {
    const block = this.#leave();
    const [, keyword, condition = ''] = /^(if|with)\b(.*)$/s.exec(rest) ?? [];
    this.#current = block.action.otherwise;
    if (keyword === 'if' || keyword === 'with') this.#enter(actionOf(keyword, condition.trim()), block.outside);
    else if (rest === '') this.#open.push(block);
    else throw new Error('expected if or with after else');
  }
}

function actionOf(kind: Action['kind'], text: string): Action {
  const [assignment = '', first, second, operator] = ASSIGNMENT.exec(text) ?? [];
  const names = [first, second].filter((name) => name !== undefined);
  const pipeline = parsePipeline(text.slice(assignment.length));
  return { kind, names, declares: operator === ':=', pipeline, body: [], otherwise: [] };
}
