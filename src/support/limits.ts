// Each limit is far above real use, and stops an input that would exhaust the memory or the stack. docs/limits.md lists them.

export const MIB = 2 ** 20;

export const MAX_SOURCE_BYTES = 32 * MIB;
export const MAX_DATA_BYTES = 256 * MIB;
export const MAX_YAML_DEPTH = 200;
export const MAX_ALIASED_NODES = 1_000_000;
export const MAX_JSON_DEPTH = 1000;
export const MAX_MARKUP_DEPTH = 1000;
export const MAX_ENTITY_DEPTH = 100;
export const MAX_ENTITY_LENGTH = 8 * MIB;
export const MAX_PATH_PARTS = 200;
const MAX_TEMPLATE_LENGTH = 64 * MIB;
export const MAX_VARIABLE_DEPTH = 100;
export const MAX_VARIABLE_READS = 100_000;
export const MAX_CALL_DEPTH = 100;
export const MAX_RANGE = 1_000_000;
export const MAX_VALIDATION_MS = 5000;

export class LimitError extends Error {}

export function describeSize(bytes: number): string {
  return `${bytes / MIB} MiB`;
}

/** To be called before a text of that length is built, where that is possible. */
export function checkTemplateLength(length: number): void {
  if (length <= MAX_TEMPLATE_LENGTH) return;
  throw new LimitError(`the template expands to more than ${describeSize(MAX_TEMPLATE_LENGTH)}`);
}
