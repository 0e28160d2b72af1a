import { describeSize, MAX_ENTITY_DEPTH, MAX_ENTITY_LENGTH } from '../../support/limits.ts';

const COMMENT_OR_DECLARATION = /<!--[\s\S]*?(?:-->|$)|<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)'|SYSTEM|PUBLIC)/g;
const REFERENCE = /&(?:#x([\da-fA-F]+)|#(\d+)|([^\s&;]+));/g;

/**
 * Adds the entities that a DOCTYPE declares to a parser's table. Each is worked out when it is used, and all uses
 * share one limit, so a small document cannot grow huge. Using an external one is an error: it is never read.
 */
export function declareEntities(doctype: string, table: Record<string, string>): void {
  let room = MAX_ENTITY_LENGTH;
  let depth = 0;

  const expand = (name: string, written: string | undefined): string => {
    if (written === undefined) throw new SyntaxError(`the entity &${name}; is external, and those are never read`);
    if (written.includes('<')) throw new SyntaxError(`the entity &${name}; holds markup, and only text is supported`);
    if (++depth > MAX_ENTITY_DEPTH) throw new SyntaxError(`entities nest more than ${MAX_ENTITY_DEPTH} deep`);
    const text = written.replace(REFERENCE, (_, hex?: string, decimal?: string, inner?: string) =>
      inner === undefined ? String.fromCodePoint(Number(decimal ?? `0x${hex}`)) : lookUp(inner, table),
    );
    depth--;
    return text;
  };

  for (const [, name, inDoubleQuotes, inSingleQuotes] of doctype.matchAll(COMMENT_OR_DECLARATION)) {
    // The first declaration of a name counts.
    if (name === undefined || Object.hasOwn(table, name)) continue;
    let text: string | undefined;
    const get = () => {
      text ??= expand(name, inDoubleQuotes ?? inSingleQuotes);
      room -= text.length;
      if (room < 0) throw new SyntaxError(`its entities expand to more than ${describeSize(MAX_ENTITY_LENGTH)}`);
      return text;
    };
    Object.defineProperty(table, name, { get });
  }
}

function lookUp(name: string, table: Record<string, string>): string {
  const text = table[name];
  if (typeof text !== 'string') throw new SyntaxError(`the entity &${name}; is not declared`);
  return text;
}
