import { contains, every } from './lists.ts';
import { not } from './not.ts';
import { comparison } from './order.ts';
import type { Rule } from './rule.ts';
import { exists, hasLength, hasType } from './shape.ts';
import { matchesRegex } from './texts.ts';

/** These names are rules wherever they stand. */
export const RESERVED_RULES = new Map<string, Rule>([
  ['$exists', exists],
  ['$regexp', matchesRegex],
  ['$contains', contains],
]);

/** These are ordinary keys where the value has them, as MongoDB's queries do. */
export const YIELDING_RULES = new Map<string, Rule>([
  ['$gt', comparison('$gt', '>', (order) => order > 0)],
  ['$gte', comparison('$gte', '>=', (order) => order >= 0)],
  ['$lt', comparison('$lt', '<', (order) => order < 0)],
  ['$lte', comparison('$lte', '<=', (order) => order <= 0)],
  ['$is', hasType],
  ['$length', hasLength],
  ['$every', every],
  ['$not', not],
]);
