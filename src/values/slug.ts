import { lazyPackage } from '../support/lazy.ts';

const unidecode = lazyPackage<(text: string) => string>('unidecode');

const PLAIN_WORDS = /^[a-z\d]+(?:[ -][a-z\d]+)*$/i;

/** The name by which templates address a case: `Crée l'utilisateur` is `Cree-lutilisateur`. */
export function slugOf(name: string): string {
  if (PLAIN_WORDS.test(name)) return name.replaceAll(' ', '-');
  const spelt = name
    .replace(/["'\u2019]/g, '')
    .replace(/[\u2012-\u2015]/g, '-')
    .replaceAll('&', 'and')
    .replaceAll('@', 'at');
  const ascii = /\P{ASCII}/u.test(spelt) ? unidecode()(spelt) : spelt;
  return ascii.replace(/\W+/g, '-').replace(/^[-_]+|(?<![-_])[-_]+$/g, '');
}
