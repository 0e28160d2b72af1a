import { toPathName } from './path.ts';
import { entriesOf, isCollection, type Mapping, type Value } from './value.ts';

/** Every path into a mapping with its value, spelt as in Venom's reports. */
export function flatten(mapping: Mapping, maxDepth = Number.POSITIVE_INFINITY): [string, Value][] {
  const paths: [string, Value][] = [];

  const visit = (path: string, name: string, value: Value, depth: number): void => {
    paths.push([path, value]);
    if (!isCollection(value) || depth === maxDepth) return;
    const isList = Array.isArray(value);
    const children = isList ? value.map((item, index) => [name + index, item] as const) : entriesOf(value);
    paths.push([`${path}.__Len__`, children.length], [`${path}.__Type__`, isList ? 'Array' : 'Map']);
    for (const [key, child] of children) visit(`${path}.${toPathName(key)}`, toPathName(key), child, depth + 1);
  };

  for (const [key, value] of entriesOf(mapping)) visit(toPathName(key), toPathName(key), value, 1);
  return paths;
}
