import type { HttpInput } from '../input.ts';

/** The address of a step as the title of a listener, without the login and the query, which may hold credentials. */
export function describeAddress({ url = '', path = '', base_url: base = '' }: HttpInput): string {
  return (url + path || base).replace(/^\s*(?:\w+:\/\/)?(?:[^/?#]*@)?|[?#].*/gs, '');
}
