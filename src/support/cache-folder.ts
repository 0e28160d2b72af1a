import { join } from 'node:path';

/** Krait's folder in the user's cache, if the user has one. */
export function cacheFolder(env: Readonly<Record<string, string | undefined>>): string | undefined {
  const cache = env.XDG_CACHE_HOME || env.LOCALAPPDATA || (env.HOME && join(env.HOME, '.cache'));
  return cache ? join(cache, 'krait') : undefined;
}
