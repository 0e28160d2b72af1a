import { extendPath } from '../contract/strength.ts';
import { withJsonTwins } from '../run/user-executor.ts';
import { getKey, isCollection, isMapping, keysOf, type Mapping, type Value } from '../values/value.ts';
import { withheldAt } from '../values/withheld.ts';
import { type Change, changesTo } from './changes.ts';
import { valueAt, withValueAt } from './copy.ts';
import { JsonText } from './json-text.ts';
import type { Part } from './parts.ts';

/** Each output of a user executor is a part. One that is JSON text is changed through its twin. */
export function partsOfOutput(root: Mapping): Part[] {
  const { result } = root;
  return (isMapping(result) ? keysOf(result) : []).flatMap((key) =>
    withheldAt(root, `result.${key}`) ? [] : [outputPart(root, key)],
  );
}

function outputPart(root: Mapping, key: string): Part {
  const [name, twinName] = [`result.${key}`, `result.${key}json`];
  const path = ['result', key];
  const [output = null, twin] = [valueAt(root, path), getKey(root, twinName)];
  const twins = Object.keys(root).flatMap((other) =>
    other === twinName || other.startsWith(`${name}.`) ? [[other]] : [],
  );
  const rootWith = (changed: Value | undefined) =>
    withJsonTwins(withValueAt(root.result ?? null, [key], changed) ?? null);
  if (typeof output !== 'string' || !isCollection(twin) || withheldAt(root, twinName)) {
    const rootAfter = (change: Change) => rootWith(withValueAt(output, change.path, change.replacement));
    return { name: extendPath('result', key), path, data: output, twins, changesTo, rootAfter };
  }
  const json = new JsonText(output);
  const rootAfter = (change: Change) => rootWith(json.after(change));
  return { name: twinName, path: [twinName], data: twin, twins: [path], changesTo, rootAfter };
}
