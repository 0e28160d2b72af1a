import type { Span } from '../diagnostics/source.ts';
import type { Step } from '../suite/model.ts';
import { NOT_KNOWN_YET } from './unknown.ts';
import type { Walk } from './walk.ts';

type Place = [name: string, span: Span];

/** The names that steps capture, each with its first place. */
export function capturesOf(steps: readonly Step[], prefix = ''): Place[] {
  return steps
    .flatMap(({ captures }) => captures.map(({ writtenName, span }): Place => [prefix + writtenName, span]))
    .reverse();
}

/** A capture whose name holds a template may turn out to have any name that starts and ends alike. */
export function capturedAt(places: readonly Place[]): Walk['captured'] {
  const byName = new Map(places);
  const open = [...byName.keys()].filter((name) => name.includes('{{')).map((name) => name.split(/\{\{.*\}\}/s));
  return {
    get(name) {
      const mayBeMeant = open.some(([start = '', end = '']) => name.startsWith(start) && name.endsWith(end));
      if (mayBeMeant && !byName.has(name)) throw NOT_KNOWN_YET;
      return byName.get(name);
    },
  };
}
