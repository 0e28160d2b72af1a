import { SourceFile } from '../../diagnostics/source.ts';
import { formatJson } from '../../values/json/format.ts';
import { entriesOf, isCollection, type Scalar, type Value } from '../../values/value.ts';
import type { Node, ScalarNode } from '../node.ts';

/**
 * A suite that a program has built, as if it had been read from `path`. Messages show it as indented JSON.
 * Its texts count as unquoted, so one that is a single template keeps the type of what it names.
 */
export function nodeFromObject(suite: Value, path: string): Node {
  const source = new SourceFile(path, formatJson(suite, { indent: '  ' }));
  let offset = 0;

  const pass = (token: string) => {
    const start = source.text.indexOf(token, offset);
    offset = start + token.length;
    return start;
  };
  const scalar = (value: Scalar): ScalarNode => {
    const start = pass(formatJson(value));
    return { kind: 'scalar', value, text: String(value ?? ''), style: 'plain', source, start, end: offset };
  };
  const build = (value: Value): Node => {
    if (!isCollection(value)) return scalar(value);
    const start = pass(Array.isArray(value) ? '[' : '{');
    const content = Array.isArray(value)
      ? ({ kind: 'list', items: value.map(build) } as const)
      : ({
          kind: 'mapping',
          entries: entriesOf(value).map(([key, item]) => ({ key: scalar(key), value: build(item) })),
        } as const);
    pass(Array.isArray(value) ? ']' : '}');
    return { ...content, source, start, end: offset };
  };
  return build(suite);
}
