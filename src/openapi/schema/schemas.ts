import type { Ajv, Options, ValidateFunction } from 'ajv';
import { messageOf } from '../../support/errors.ts';
import { lazyPackage } from '../../support/lazy.ts';
import { withinDeadline } from '../../values/json-schema/deadline.ts';
import { useExactKeywords, type ValidationSubject } from '../../values/json-schema/exact.ts';
import { addFormats } from '../../values/json-schema/formats.ts';
import { INT64, toCheckable } from '../../values/json-schema/numbers.ts';
import { PATTERN_ENGINE } from '../../values/json-schema/pattern.ts';
import type { Value } from '../../values/value.ts';
import type { Dialect } from '../document/model.ts';
import type { Part } from '../document/part.ts';
import { type Discriminator, discriminatorOf } from './discriminator.ts';
import { examineSchemas } from './examine.ts';
import { addOwnKeyword } from './own-keyword.ts';
import { DEFERRED, type Direction, type Translation, translate, UNION } from './translate.ts';
import type { Union } from './union.ts';
import { describeFailure, failuresOf, type Quoting, type SchemaFailure, type Violation } from './violation.ts';

const ajv2020 = lazyPackage<{ default: new (options: Options) => Ajv }>('ajv/dist/2020.js');

// `examineSchemas` does what ajv's meta-schema would, with positions and without compiling it.
const OPTIONS: Options = {
  allErrors: true,
  verbose: true,
  strict: false,
  meta: false,
  validateSchema: false,
  ownProperties: true,
  passContext: true,
  logger: false,
  code: { optimize: false, regExp: PATTERN_ENGINE },
};

/** The schemas of one document. Each is compiled when a value is first checked against it. */
export class Schemas {
  readonly #root: Part;
  readonly #dialect: Dialect;
  readonly #examined = new Set<unknown>();
  readonly #origins = new WeakMap<object, Part>();
  readonly #discriminators = new Map<unknown, Discriminator | undefined>();
  readonly #compilers: Partial<Record<Direction, { ajv: Ajv; compiled: Map<unknown, ValidateFunction> }>> = {};

  constructor(root: Part, dialect: Dialect) {
    this.#root = root;
    this.#dialect = dialect;
  }

  examine(schemas: readonly Part[]): void {
    examineSchemas(schemas, this.#examined);
  }

  /** `root` is what the violations call the whole value. */
  check(schema: Part, value: Value, direction: Direction, root: string, quoting?: Quoting): Violation[] {
    const failures = this.#failuresWithinDeadline(value, schema, direction);
    return failures.map((failure) => describeFailure(failure, value, root, quoting));
  }

  accepts(schema: Part, value: Value, direction: Direction): boolean {
    return this.#failuresWithinDeadline(value, schema, direction).length === 0;
  }

  discriminatorOf(schema: Part): Discriminator | undefined {
    if (!schema.get('discriminator').exists) return undefined;
    if (!this.#discriminators.has(schema.value)) {
      const discriminator = discriminatorOf(schema, this.#named());
      this.examine(discriminator?.variants.map((variant) => variant.schema) ?? []);
      this.#discriminators.set(schema.value, discriminator);
    }
    return this.#discriminators.get(schema.value);
  }

  #named(): Part {
    if (this.#dialect === '2.0') return this.#root.get('definitions').resolved();
    return this.#root.get('components').resolved().get('schemas').resolved();
  }

  #failuresWithinDeadline(value: Value, schema: Part, direction: Direction): SchemaFailure[] {
    if (!schema.exists) return [];
    // ajv is loaded first, so that loading does not count against the deadline.
    this.#ensureCompiler(direction);
    return withinDeadline(() => this.#failuresIn(value, toCheckable(value), schema, direction));
  }

  #ensureCompiler(direction: Direction) {
    this.#compilers[direction] ??= { ajv: this.#createAjv(direction), compiled: new Map() };
    return this.#compilers[direction];
  }

  #failuresIn(value: Value, data: unknown, written: Part, direction: Direction): SchemaFailure[] {
    // All plain references to a schema share its one validator.
    const schema = written.keys.length === 1 && written.get('$ref').exists ? written.get('$ref').target() : written;
    const { ajv, compiled } = this.#ensureCompiler(direction);
    const validate = compiled.get(schema.value) ?? this.#compile(schema, direction, ajv);
    compiled.set(schema.value, validate);
    const subject: ValidationSubject = { value };
    return validate.call(subject, data) ? [] : failuresOf(validate.errors ?? [], this.#origins);
  }

  #compile(schema: Part, direction: Direction, ajv: Ajv): ValidateFunction {
    const translation: Translation = {
      dialect: this.#dialect,
      direction,
      origins: this.#origins,
      discriminatorOf: (part) => this.discriminatorOf(part),
      knowsFormat: (format) => Object.hasOwn(ajv.formats, format),
    };
    const translated = translate(schema, translation);
    try {
      return ajv.compile(translated);
    } catch (error) {
      throw schema.error(`this schema is invalid: ${messageOf(error)}`);
    }
  }

  #createAjv(direction: Direction): Ajv {
    const ajv = new (ajv2020().default)(OPTIONS);
    addFormats(ajv);
    // ajv-formats accepts any integer as an int64. Documents use "url" for addresses of any scheme.
    ajv.addFormat('int64', INT64).addFormat('url', (text) => URL.canParse(text));
    useExactKeywords(ajv);
    addOwnKeyword<() => Part>(ajv, DEFERRED, (schema, value, data) =>
      this.#failuresIn(value, data, schema(), direction),
    );
    addOwnKeyword<Union>(ajv, UNION, (union, value) =>
      union.wrongWayPropertiesIn(value).map((property) => ({ ...property, keyword: 'not', params: {}, message: '' })),
    );
    return ajv;
  }
}
