import { isNote } from '../diagnostics/diagnostic.ts';
import { formatPosition, locate, type Span } from '../diagnostics/source.ts';
import type { Scope } from '../run/variables/scope.ts';
import { isIgnored } from '../suite/fields.ts';
import type { Node } from '../suite/node.ts';
import { compileAction } from '../template/action.ts';
import { parseTemplate } from '../template/syntax.ts';
import { nameEnds } from '../values/path.ts';
import { NOT_KNOWN_YET } from './unknown.ts';
import type { Walk } from './walk.ts';

/** Evaluates each template on its own, so that one which is not known yet hides none of the others. */
export function checkTemplates(node: Node, scope: Scope, walk: Walk): void {
  if (node.over) checkTemplates(node.over, scope, walk);
  if (node.kind === 'scalar') {
    const isFromDefaults = walk.executorFile !== undefined && node.source !== walk.executorFile;
    checkText(node.text, node, isFromDefaults ? scope.forDefaults() : scope, walk);
    return;
  }
  const used = node.kind === 'list' ? [] : node.entries.filter((entry) => !isIgnored(entry));
  const parts = node.kind === 'list' ? node.items : used.flatMap(({ key, value }) => [key, value]);
  for (const part of parts) checkTemplates(part, scope, walk);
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
  // A variable from outside may start like a capture, as `api.url` does like `api`. So only the whole name counts,
  // though any start of it may turn out to be a capture whose name is a template.
  const span = nameEnds(path)
    .map((end) => captured.get(path.slice(0, end)))
    .at(-1);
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
