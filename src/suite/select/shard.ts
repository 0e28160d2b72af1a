import { relative, resolve, sep } from 'node:path';
import type { Shard } from '../../contract/reporter.ts';
import { lazyPackage } from '../../support/lazy.ts';
import type { Selected } from './select.ts';

const crypto = lazyPackage<typeof import('node:crypto')>('node:crypto');

/** A path that is the same on every machine, however it was given. */
export function portablePath(path: string, cwd: string): string {
  return relative(cwd, resolve(cwd, path)).replaceAll(sep, '/');
}

/**
 * Deals whole suites to shards: the one with the most steps first, each to the shard that has the least so far.
 * The deal depends on the suites alone, not on their order.
 */
export function takeShard(all: readonly Selected[], wanted: Omit<Shard, 'plan'>, cwd: string) {
  const shards = Array.from({ length: Math.min(wanted.total, all.length) }, () => ({ weight: 0, suites: new Set() }));
  const weighed = all
    .map((selected) => ({ selected, weight: weightOf(selected), path: portablePath(selected.suite.path, cwd) }))
    .sort((a, b) => b.weight - a.weight || (a.path < b.path ? -1 : 1));
  for (const { selected, weight } of weighed) {
    const lightest = shards.reduce((least, shard) => (shard.weight < least.weight ? shard : least));
    lightest.weight += weight;
    lightest.suites.add(selected);
  }

  const plan = crypto().hash('sha256', weighed.map(({ path, weight }) => `${path} ${weight}`).join('\n'));
  const shard: Shard = { ...wanted, plan: plan.slice(0, 16) };
  return { shard, selected: all.filter((selected) => shards[wanted.index - 1]?.suites.has(selected)) };
}

function weightOf({ suite: { hooks }, cases }: Selected): number {
  const around = hooks.before_each.length + hooks.after_each.length;
  const steps = cases.reduce((sum, { stepCount, isSkipped }) => sum + (isSkipped ? 0 : stepCount + around), 0);
  return Math.max(1, steps + hooks.before.length + hooks.after.length);
}
