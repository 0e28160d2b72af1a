import type { JsonSchema } from 'json-schema-faker';
import { lazyPackage } from '../../support/lazy.ts';
import { hasProperties } from '../../support/properties.ts';
import { fromPlain } from '../plain.ts';
import type { CompiledSchema } from './compile.ts';
import type { Documents } from './documents.ts';
import { keysOfPointer } from './pointer.ts';

const schemaFaker = lazyPackage<typeof import('json-schema-faker')>('json-schema-faker');

const MAX_TRIES = 30;
// The range of dates is fixed, since the generator would otherwise count from the present, and a seed would not repeat.
const DATES = { minDateTime: '2000-01-01T00:00:00Z', maxDateTime: '2030-01-01T00:00:00Z' };

/** The generator does not know every keyword, so what it makes is validated. */
export function fakeFromSchema(schema: CompiledSchema, random: () => number): unknown {
  const whole = bundle(schema.url, schema.documents);
  let reason = '';
  for (let tries = 0; tries < MAX_TRIES; tries++) {
    const data = fakeOnce(whole, random);
    const [error] = schema.errorsIn(fromPlain(data));
    if (!error) return data;
    reason = `${error.instancePath || 'the value'} ${error.message}`;
  }
  throw new Error(`found no value that fits the schema in ${MAX_TRIES} tries: ${reason}`);
}

/** A value that probably fits a schema without `$ref`s to other files. */
export function fakeOnce(schema: JsonSchema, random: () => number): unknown {
  return schemaFaker().generateSync(schema, { ...DATES, seed: Math.floor(random() * 2 ** 31) });
}

/** One schema, in which each `$ref` of every file points into `$defs`. */
function bundle(url: string, documents: Documents): JsonSchema {
  const names = new Map<string, string>();
  const $defs: Record<string, unknown> = {};

  const refer = (target: string): string => {
    const known = names.get(target);
    if (known) return `#/$defs/${known}`;
    const name = `part${names.size}`;
    names.set(target, name);
    const [file = '', pointer = ''] = target.split('#');
    $defs[name] = rewrite(follow(documents.get(file), pointer), file);
    return `#/$defs/${name}`;
  };
  const rewrite = (part: unknown, file: string): unknown => {
    if (Array.isArray(part)) return part.map((item) => rewrite(item, file));
    if (!hasProperties(part)) return part;
    const entries = Object.entries(part).filter(([key]) => key !== '$id' && key !== '$schema');
    const rewritten = entries.map(([key, value]) =>
      key === '$ref' && typeof value === 'string'
        ? [key, refer(new URL(value, file).href)]
        : [key, rewrite(value, file)],
    );
    return Object.fromEntries(rewritten);
  };
  return { $ref: refer(url), $defs } as JsonSchema;
}

function follow(document: unknown, pointer: string): unknown {
  if (pointer !== '' && !pointer.startsWith('/')) throw new Error(`#${pointer} is an anchor; write it as a pointer`);
  const keys = keysOfPointer(decodeURIComponent(pointer));
  return keys.reduce<unknown>((part, key) => (hasProperties(part) ? part[key] : undefined), document);
}
