import type { Operation } from '../../document/model.ts';

/** The kind of thing that a path ends in: `company` for `/companies`. */
export function resourceOf(path: string): string {
  const last = comparableName(withoutVariableNames(path).split('/').at(-1) ?? '');
  return last.replace(/ies$/, 'y').replace(/(?<=ss|x|ch|sh)es$|(?<!s)s$/, '');
}

/** Whether a key of a body only wraps the thing, as `data` does, or `user` for a user. */
export function isEnvelope(key: string, resource: string): boolean {
  return /^(?:data|items?|results?)$/.test(key) || resourceOf(key) === resource;
}

export function withoutVariableNames(path: string): string {
  return path.replace(/\{[^{}]*\}/g, '{}').replace(/\.json$|\/$/, '');
}

export function comparableName(name: string): string {
  return name.toLowerCase().replace(/[^a-z\d]/g, '');
}

/** Whether the path of `inner` is that of `outer`, or goes on from it. */
export function isUnder(inner: Operation, outer: Operation): boolean {
  return `${withoutVariableNames(inner.path)}/`.startsWith(`${withoutVariableNames(outer.path)}/`);
}

/** Whether a path names one thing, as `/users/{id}` does and `/users/{id}/posts` does not. */
export function endsInVariable({ path }: Operation): boolean {
  return withoutVariableNames(path).endsWith('/{}');
}
