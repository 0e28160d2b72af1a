import { randomUUID } from 'node:crypto';
import type { Mapping } from '../values/value.ts';
import type { MockDefinition } from './definition.ts';

/** A definition that has been added to a session, with the state that it has there. */
export interface Mock {
  readonly id: string;
  readonly created: string;
  definition: MockDefinition;
  uses: number;
  isLocked: boolean;
}

export function createMock(definition: MockDefinition): Mock {
  return { id: randomUUID(), created: new Date().toISOString(), definition, uses: 0, isLocked: false };
}

/** An answer from an OpenAPI document need not be used. */
export function isUnused({ definition, uses }: Mock): boolean {
  return uses === 0 && !definition.isFallback;
}

export function isMiscounted({ definition: { times }, uses }: Mock): boolean {
  return times > 0 && uses !== times;
}

export function mockData({ id, created, definition, uses, isLocked }: Mock): Mapping {
  return { ...definition.data, state: { id, times_count: uses, locked: isLocked, creation_date: created } };
}
