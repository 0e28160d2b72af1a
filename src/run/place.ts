import type { Place } from '../contract/executor.ts';
import type { Diagnostic, mistake } from '../diagnostics/diagnostic.ts';
import { formatPosition, locate, SourceFile } from '../diagnostics/source.ts';
import { Fields } from '../suite/fields.ts';
import type { Step } from '../suite/model.ts';
import type { Node } from '../suite/node.ts';

/** A diagnostic at the place that an executor named. One in another file also says which step read it. */
export function describeAt(create: typeof mistake, message: string, step: Step, place: Place = []): Diagnostic {
  if (typeof place === 'string') return describeAt(create, message, step, [place]);
  if (!('file' in place)) return create(message, nodeAt(step.node, place));
  const span = new SourceFile(place.file.path, place.file.text).spanOf(place.start, place.end);
  return create(message, span, { notes: [`read by the step at ${formatPosition(locate(step.node))}`] });
}

/** As far along the path as the step was written out; a template stands for all that it gave. */
function nodeAt(node: Node, [next, ...rest]: readonly (string | number)[]): Node {
  if (next === undefined || node.kind === 'scalar') return node;
  const child = node.kind === 'list' ? node.items[Number(next)] : new Fields(node).entry(String(next))?.value;
  return child ? nodeAt(child, rest) : node;
}
