import type { Schema } from '../../src/contract/schema.ts';

// Short forms for the keys in a step's schema.

export const text = (description: string): Schema => ({ type: 'string', description });
export const flag = (description: string): Schema => ({ type: 'boolean', description });
export const integer = (description: string): Schema => ({ type: 'integer', description });
export const texts = (description: string): Schema => ({ type: 'array', items: { type: 'string' }, description });
