import { type ScalarTag, stringify } from 'yaml';
import { Bytes } from '../bytes.ts';
import { ExactNumber } from '../number.ts';
import type { Value } from '../value.ts';

const exactNumber: ScalarTag = {
  tag: 'tag:yaml.org,2002:float',
  default: true,
  identify: (value) => value instanceof ExactNumber,
  resolve: (digits) => new ExactNumber(digits),
  stringify: ({ value }) => String(value),
};

/** Prints a value so that readers of YAML 1.1 and 1.2 get the same data, with the digits its numbers came with. */
export function formatYaml(value: Value): string {
  const asText = (_: unknown, part: unknown) => (part instanceof Bytes ? String(part) : part);
  return stringify(value, asText, {
    customTags: [exactNumber],
    compat: 'yaml-1.1',
    aliasDuplicateObjects: false,
    lineWidth: 0,
  });
}
