/** Whether something has properties, as objects and functions do. */
export function hasProperties(data: unknown): data is Record<string, unknown> {
  return typeof data === 'function' || (typeof data === 'object' && data !== null);
}
