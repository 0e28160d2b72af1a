import { isNote } from '../diagnostics/diagnostic.ts';
import { formatPosition, locate, type Span } from '../diagnostics/source.ts';
import type { Scope } from '../run/variables/scope.ts';
import type { Node } from '../suite/node.ts';
import { compileAction } from '../template/action.ts';
import { parseTemplate } from '../template/syntax.ts';
import { nameEnds } from '../values/path.ts';
import { NOT_KNOWN_YET } from './unknown.ts';
import type { Walk } from './walk.ts';

/** Evaluates each template on its own, so that one which is not known yet hides none of the others. */
export function checkTemplates(node: Node, scope: Scope, walk: Walk): void {
  if (node.over) checkTemplates(node.over, scope, walk);
  if (node.kind === 'scalar') checkText(node.text, node, scope, walk);
  else if (node.kind === 'list') for (const item of node.items) checkTemplates(item, scope, walk);
  else for (const { key, value } of node.entries) for (const part of [key, value]) checkTemplates(part, scope, walk);
}

export function checkText(text: string, span: Span, scope: Scope, { frame, findings }: Walk): void {
  if (!text.includes('{{')) return;
  for (const part of parseTemplate(text)) {
    if (typeof part !== 'string') findings.attempt(() => compileAction(part, span, frame.run.toolbox.helpers)(scope));
  }
}

/** For a path that has no value: why, if a later step captures it. The environment of the run may yet have it. */
export function whyMissing(path: string, captured: Walk['captured']): string | undefined {
  if (path.startsWith('env.')) throw NOT_KNOWN_YET;
  const span = nameEnds(path)
    .map((end) => captured.get(path.slice(0, end)))
    .find(Boolean);
  return span && `it is captured only later, at ${formatPosition(locate(span))}`;
}

/**
 * For judging values. A variable that nothing defines may still come from a flag of the real run,
 * so what is built from it is not known. `checkTemplates` has warned of it.
 */
export function strictlyKnown(scope: Scope): Scope {
  return scope.withWarn((remark) => {
    if (!isNote(remark)) throw NOT_KNOWN_YET;
  });
}
