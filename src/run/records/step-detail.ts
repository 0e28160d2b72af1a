import type { StepDetail } from '../../contract/reporter.ts';
import type { MappingNode } from '../../suite/node.ts';
import { dataOf } from '../../values/yaml/tree.ts';

type Parts = Omit<StepDetail, 'source' | 'written'>;

/** What the suite's own tree can tell is read from there, so that a record holds no copy of it. */
export class LazyStepDetail implements StepDetail {
  readonly retried: Parts['retried'];
  readonly attachments: Parts['attachments'];
  readonly notes: Parts['notes'];
  readonly input: Parts['input'];
  readonly variables: Parts['variables'];
  readonly result: Parts['result'];
  readonly assertions: Parts['assertions'];
  readonly #node: MappingNode;

  constructor(node: MappingNode, parts: Parts) {
    this.#node = node;
    this.retried = parts.retried;
    this.attachments = parts.attachments;
    this.notes = parts.notes;
    this.input = parts.input;
    this.variables = parts.variables;
    this.result = parts.result;
    this.assertions = parts.assertions;
  }

  get written(): StepDetail['written'] {
    return dataOf(this.#node);
  }

  /** The text of the step, moved to the left margin. */
  get source(): StepDetail['source'] {
    const { source, start, end } = this.#node;
    const { line, start: lineStart } = source.lineAt(start);
    const margin = new RegExp(`\\n {0,${start - lineStart}}`, 'g');
    return { file: source.path, line, text: source.text.slice(start, end).trimEnd().replace(margin, '\n') };
  }
}
