/**
 * Whether a filter may stand for a topic, judged by what precedes its first wildcard.
 * A "no" is certain in any protocol's syntax, which is all that a warning needs.
 */
export function mayCover(filter: string, topic: string, wildcard: RegExp): boolean {
  const start = filter.search(wildcard);
  return start === -1 ? filter === topic : topic.startsWith(filter.slice(0, start));
}
