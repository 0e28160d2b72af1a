import type { Expression } from '../../template/context.ts';
import { mappingOf, type Value } from '../../values/value.ts';
import { dataOf } from '../../values/yaml/tree.ts';
import { expectMapping } from '../fields.ts';
import type { Declaration } from '../model.ts';
import type { Node } from '../node.ts';
import { type Compiler, compileText, compileValue, constant, hasTemplates } from './expression.ts';

export function compileVariables(node: Node | undefined, compiler: Compiler): Declaration[] {
  const declarations: Declaration[] = [];

  const declare = (name: string, written: Node, isPart: boolean): Expression => {
    const value = compileVariable(name, written);
    compiler.usage.noticeVariable(name);
    declarations.push({ name, value, isPart });
    return typeof value === 'function' ? value : constant(value);
  };

  // Each key of a mapping with templates is also declared on its own, so that one can refer to another.
  const compileVariable = (name: string, written: Node): Value | Expression => {
    if (!hasTemplates(written)) return dataOf(written);
    if (written.kind !== 'mapping') return compileValue(written, compiler);
    const parts = written.entries.map(({ key, value }) => ({
      key: compileText(key, name, compiler),
      value: declare(`${name}.${key.text}`, value, true),
    }));
    return (context) => mappingOf(parts.map(({ key, value }) => [key(context), value(context)]));
  };

  for (const { key, value } of expectMapping(node, 'vars', compiler.report)?.entries ?? [])
    declare(key.text, value, false);
  return declarations;
}
