import { lazyPackage } from '../values/lazy.ts';

const unidecode = lazyPackage<(text: string) => string>('unidecode');

/** The name by which templates address a case: `Crée l'utilisateur` is `Cree-lutilisateur`. */
export function slugOf(name: string): string {
  const spelt = name
    .replace(/["'’]/g, '')
    .replace(/[‒–—―]/g, '-')
    .replaceAll('&', 'and')
    .replaceAll('@', 'at');
  const ascii = /\P{ASCII}/u.test(spelt) ? unidecode()(spelt) : spelt;
  return ascii.replace(/\W+/g, '-').replace(/^[-_]+|[-_]+$/g, '');
}
