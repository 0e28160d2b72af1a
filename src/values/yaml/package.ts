import { lazyPackage } from '../../support/lazy.ts';

/** The `yaml` package, loaded on demand, since most runs get by with the quick reader. */
export const yaml = lazyPackage<typeof import('yaml')>('yaml');
