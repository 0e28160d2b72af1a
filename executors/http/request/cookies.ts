import type { CookieJar } from 'tough-cookie';
import { lazyPackage } from '../../../src/support/lazy.ts';
import { type Request, type Response, urlOf } from '../message.ts';

export const toughCookie = lazyPackage<typeof import('tough-cookie')>('tough-cookie');

/** The cookies of one step's redirects, or of a whole suite. */
export class Cookies {
  #jar: CookieJar | undefined;

  copy(): Cookies {
    const copy = new Cookies();
    copy.#jar = this.#jar?.cloneSync();
    return copy;
  }

  keep(response: Response, { target }: Request): void {
    for (const cookie of response.headers.get('Set-Cookie') ?? []) {
      this.#jar ??= new (toughCookie().CookieJar)(undefined, { rejectPublicSuffixes: false });
      this.#jar.setCookieSync(cookie, urlOf(target), { ignoreError: true });
    }
  }

  /** Where two cookies share a name, the step's wins on the first request, and the jar's after a redirect. */
  addTo(request: Request, winner: 'step' | 'jar'): Request {
    const kept = this.#jar?.getCookiesSync(urlOf(request.target)).map((cookie) => cookie.cookieString()) ?? [];
    if (kept.length === 0) return request;
    const own = (request.headers.get('Cookie') ?? []).flatMap((line) => line.split(/; */));
    const nameOf = (pair: string) => pair.split('=', 1)[0];
    const without = (pairs: string[], others: string[]) =>
      pairs.filter((pair) => !others.map(nameOf).includes(nameOf(pair)));
    const pairs = winner === 'step' ? [...own, ...without(kept, own)] : [...without(own, kept), ...kept];
    return { ...request, headers: new Map(request.headers).set('Cookie', [pairs.join('; ')]) };
  }
}
