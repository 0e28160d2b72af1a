/** The prefix of a shared subscription is for the broker, and no part of a message's topic. */
export const SHARED_PREFIX = /^\$(?:share\/[^/]+|queue)\//;

export function isTopic(text: string): boolean {
  return /^[^+#\0]+$/.test(text);
}

export function isFilter(text: string): boolean {
  const levels = text.split('/');
  const isLevel = (level: string, index: number) =>
    level === '' || level === '+' || isTopic(level) || (level === '#' && index === levels.length - 1);
  return text !== '' && levels.every(isLevel);
}

export function matches(filter: string, topic: string): boolean {
  const wanted = filter.replace(SHARED_PREFIX, '').split('/');
  const levels = topic.split('/');
  const isOpenEnded = wanted.at(-1) === '#';
  const fixed = isOpenEnded ? wanted.slice(0, -1) : wanted;
  const hasLength = isOpenEnded ? levels.length >= fixed.length : levels.length === fixed.length;
  return hasLength && fixed.every((level, index) => level === '+' || level === levels[index]);
}
