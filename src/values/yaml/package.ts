import { lazyPackage } from '../../support/lazy.ts';

/** Most runs get by with the quick reader, and need not load this. */
export const yaml = lazyPackage<typeof import('yaml')>('#commonjs/yaml');
