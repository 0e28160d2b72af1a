import type { Faker } from '@faker-js/faker';
import { lazyPackage } from '../../support/lazy.ts';
import { hasProperties } from '../../support/properties.ts';
import type { SeededRandom } from '../../support/seeded-random.ts';
import { didYouMean } from '../../support/suggest.ts';
import { parseJson } from '../../values/json/parse.ts';
import { type CompiledSchema, compileInlineSchema, compileSchemaFile } from '../../values/json-schema/compile.ts';
import { fakeFromSchema } from '../../values/json-schema/fake.ts';
import { fromPlain, toExactPlain } from '../../values/plain.ts';
import { type Helper, helper, type Operand, resultOf, textOf, variadicHelper } from '../operand.ts';

const english = lazyPackage<{ faker: Faker }>('@faker-js/faker/locale/en');

const DAY_MS = 86_400_000;

export function createFakeHelpers(): Record<string, Helper> {
  const schemas = new Map<string, CompiledSchema>();
  return {
    fake: variadicHelper(1, ([name, ...args], { random }) => ({
      value: fromPlain(callFaker(textOf(name), args.map(argumentOf), random)),
    })),
    fakeFromSchema: helper(['any'], (operand, { random, workdir }) => {
      const key = `${workdir}/${textOf(operand)}`;
      const schema = schemas.get(key) ?? compileOperand(operand, workdir);
      schemas.set(key, schema);
      return { value: fromPlain(fakeFromSchema(schema, () => random.next())) };
    }),
  };
}

/** A text names a file, and anything else is the schema itself. */
function compileOperand(operand: Operand, workdir: string): CompiledSchema {
  const given = resultOf(operand);
  if (typeof given !== 'string') return compileInlineSchema(given, workdir);
  const spelt = given.startsWith('{') ? parseJson(given) : undefined;
  return spelt === undefined ? compileSchemaFile(given, workdir) : compileInlineSchema(spelt, workdir);
}

/** Templates cannot spell a mapping, so options come as JSON text or from a variable. */
function argumentOf(operand: Operand): unknown {
  const options = typeof operand === 'string' && /^[[{]/.test(operand) ? parseJson(operand) : undefined;
  return toExactPlain(options ?? resultOf(operand));
}

function callFaker(name: string, args: unknown[], random: SeededRandom): unknown {
  const faker = ownFaker();
  const methods = methodsOf(faker);
  const method = methods.get(name);
  if (!method) throw new Error(`Faker has no "${name}"; ${didYouMean(name, methods.keys()) ?? 'write module.method'}`);

  faker.seed([random.next(), random.next()].map((draw) => Math.floor(draw * 2 ** 32)));
  // Dates count from midnight, so that a seed gives the same ones all day. Future dates count from the next midnight.
  const midnights = Math.floor(Date.now() / DAY_MS) + (/^date\.(?:soon|future)$/.test(name) ? 1 : 0);
  faker.setDefaultRefDate(midnights * DAY_MS);
  return method(...args);
}

let instance: Faker | undefined;
let knownMethods: Map<string, (...args: unknown[]) => unknown> | undefined;

/** Krait's own instance, since an app in this process may use the package's shared one. */
function ownFaker(): Faker {
  const { faker } = english();
  instance ??= new (faker.constructor as typeof Faker)({ locale: faker.rawDefinitions });
  return instance;
}

function methodsOf(faker: Faker): Map<string, (...args: unknown[]) => unknown> {
  const modules = Object.entries(faker).filter(([name]) => !/^_|definitions|fakerCore/i.test(name));
  knownMethods ??= new Map(
    modules.flatMap(([module, members]) =>
      Object.entries(hasProperties(members) ? members : {}).flatMap(([name, method]) =>
        typeof method === 'function' ? [[`${module}.${name}`, (...args: unknown[]) => method(...args)] as const] : [],
      ),
    ),
  );
  return knownMethods;
}
