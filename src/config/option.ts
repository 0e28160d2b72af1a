import type { Schema } from '../contract/schema.ts';
import { mistake, type Report } from '../diagnostics/diagnostic.ts';
import { violationOf } from '../suite/constraints.ts';
import { convertScalar, describeTypes } from '../suite/convert.ts';
import { wrongType } from '../suite/fields.ts';
import type { Node } from '../suite/node.ts';
import type { Value } from '../values/value.ts';

/** One entry for the options, or none after reporting a mistake. Settings hold no templates. */
export function readOption(key: string, node: Node, label: string, schema: Schema, report: Report): [string, Value][] {
  const value = node.kind === 'scalar' ? convertScalar(node, schema) : undefined;
  if (value === undefined) {
    report(wrongType(label, describeTypes(schema), node));
    return [];
  }
  const violation = violationOf(value, schema);
  if (violation !== undefined) report(mistake(`${label} ${violation}`, node));
  return violation === undefined ? [[key, value]] : [];
}
