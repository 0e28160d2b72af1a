import { slugOf } from '../../values/slug.ts';
import { entriesOf, getKey, isMapping, keysOf, type Mapping, mappingOf, type Value } from '../../values/value.ts';
import { type Operation, type Parameter, signatureOf, variablesIn } from '../document/model.ts';
import type { Plan } from '../request/plan.ts';
import { mergeOver } from '../schema/merge-over.ts';
import { repeatableRandom } from '../schema/repeatable-random.ts';
import type { Schemas } from '../schema/schemas.ts';
import type { Dependency } from './dependencies/dependency.ts';
import { pathDependency } from './dependencies/order.ts';
import { fieldsRepeating } from './dependencies/repeated-fields.ts';
import { freshId, freshName, freshNaturalKey, freshTemplate } from './fresh.ts';
import type { Call, Scenario } from './scenario.ts';
import { keysSetting, type SentField, sentFields } from './sent-fields.ts';
import { dataKeys, KEY_OF, layered, nulled } from './steps.ts';
import { literal, literalData, type NameAllocator } from './text.ts';

export interface WritingOptions {
  readonly extended: boolean;
  readonly destructive: boolean;
  readonly seed: number;
  /** The credentials in the suite's defaults, if it has any. */
  readonly shared: Mapping | undefined;
  readonly names: NameAllocator;
  readonly schemas: Schemas;
}

export interface RequestOptions {
  /** Data to write out, so that the step makes nothing up. */
  readonly data?: Plan;
  /** Whether the request must not collide with what an earlier one like it created. */
  readonly isRepeated?: boolean;
}

/** Writes the requests of one group of cases, and joins them by captures. Groups share no things. */
export class RequestWriter {
  readonly #scenario: Scenario;
  readonly #options: WritingOptions;
  readonly #titleOf: (producer: Operation) => string;
  /** For each producer, the names of its captures by their paths. */
  readonly #captures = new Map<Operation, Map<string, string>>();
  /** For each operation, the variables of its path whose values others use too. */
  readonly #sharedVariables = new Map<Operation, Set<string>>();
  readonly #randoms = new Map<Operation, () => number>();

  /** `titleOf` gives the name of the case in which this group calls a producer. */
  constructor(scenario: Scenario, options: WritingOptions, titleOf: (producer: Operation) => string) {
    this.#scenario = scenario;
    this.#options = options;
    this.#titleOf = titleOf;
    for (const { dependencies } of scenario.calls.values()) {
      for (const dependency of dependencies) this.#registerWithProducer(dependency);
    }
  }

  request(call: Call, { data, isRepeated }: RequestOptions = {}): Mapping {
    const { operation, dependencies, reference, plan, credentials } = call;
    const { extended, shared } = this.#options;
    const written = data ?? (extended ? plan : undefined);
    const fresh = layered(...this.#freshIds(call), ...this.#freshFields(call, isRepeated === true));
    // Where the data is written out, a null in JSON would be sent.
    const own = written ? (mergeOver(dataKeys(operation, written), fresh) as Mapping) : fresh;
    return layered(
      { type: 'http', operation: literal(reference), ...(data && !extended && { fake: 'none' }) },
      withCredentials(own, credentials.keys, shared),
      ...dependencies.map((dependency) => ({
        [KEY_OF[dependency.location]]: { [literal(dependency.name)]: this.#valueOf(dependency) },
      })),
      ...operation.parameters.flatMap((parameter) => this.#sharedPathKeys(call, parameter)),
    );
  }

  /** The `vars` of a step whose answer other operations take values from. */
  captures(operation: Operation): Mapping {
    const captures = [...(this.#captures.get(operation) ?? [])].map(([from, name]) => [name, { from }] as const);
    return captures.length > 0 ? { vars: mappingOf(captures) } : {};
  }

  /** Many services overwrite the thing whose id a POST sends, and still answer 201. */
  #freshIds({ operation }: Call): Mapping[] {
    const { destructive, schemas } = this.#options;
    return (destructive ? [] : this.#scenario.ownership.idsOfNewThing(operation)).flatMap((id) =>
      setting(id, freshId(id, operation, schemas, this.#randomFor(operation))),
    );
  }

  /** A POST must not name a thing that is there already, be it from an example or from an earlier request like it. */
  #freshFields({ operation, plan }: Call, isRepeated: boolean): Mapping[] {
    if (operation.method !== 'POST') return [];
    const { schemas } = this.#options;
    const unique = isRepeated ? sentFields(operation, plan) : [];
    const naturalKeys = this.#scenario.ownership.naturalKeysOf(operation);
    return [
      ...unique.flatMap((field) => setting(field, freshTemplate(field, schemas))),
      ...naturalKeys.flatMap((key) => setting(key, freshNaturalKey(key, schemas, this.#randomFor(operation)))),
    ];
  }

  /** One sequence for all requests of an operation in this group, so that each gets another id. */
  #randomFor(operation: Operation): () => number {
    const random = this.#randoms.get(operation) ?? repeatableRandom(this.#titleOf(operation), this.#options.seed);
    this.#randoms.set(operation, random);
    return random;
  }

  /** The keys that write out a path variable which other cases share, and the body fields that repeat it. */
  #sharedPathKeys(call: Call, parameter: Parameter): Mapping[] {
    const { operation } = call;
    const { name, location } = parameter;
    if (location !== 'path') return [];
    const dependency = pathDependency(call, name);
    const isShared = this.#sharedVariables.get(operation)?.has(name) || this.#namesNewThing(operation, name);
    if (!dependency && !isShared) return [];
    const value = this.#pathValue(operation, name);
    const sent = sentFields(operation, call.plan);
    const repeating = fieldsRepeating(operation, parameter, sent, dependency?.from !== undefined);
    return [{ path_parameters: { [literal(name)]: value } }, ...repeating.map((field) => keysSetting(field, value))];
  }

  #namesNewThing(operation: Operation, variable: string): boolean {
    return variable === variablesIn(operation.path).at(-1) && this.#scenario.ownership.putsNewThing(operation);
  }

  #pathValue(operation: Operation, variable: string): Value {
    const call = this.#scenario.calls.get(operation);
    const dependency = call && pathDependency(call, variable);
    if (dependency) return this.#valueOf(dependency);
    if (!this.#namesNewThing(operation, variable)) {
      return literalData(getKey(call?.plan?.parameters.path ?? {}, variable) ?? '');
    }
    const { schemas, seed } = this.#options;
    const random = repeatableRandom(`${this.#titleOf(operation)} ${signatureOf(operation)}`, seed);
    return freshName(operation, schemas, random) ?? '';
  }

  #registerWithProducer({ producer, from, field }: Dependency): void {
    if (from === undefined) {
      this.#sharedVariables.set(producer, new Set(this.#sharedVariables.get(producer)).add(field));
      return;
    }
    const captures = this.#captures.get(producer) ?? new Map<string, string>();
    this.#captures.set(producer, captures);
    if (!captures.has(from)) captures.set(from, this.#options.names.free(field, captures.values()));
  }

  #valueOf({ producer, from, field }: Dependency): Value {
    if (from === undefined) return this.#pathValue(producer, field);
    return `{{.${slugOf(this.#titleOf(producer))}.${this.#captures.get(producer)?.get(from)}}}`;
  }
}

function setting(field: SentField, value: Value | undefined): Mapping[] {
  return value === undefined ? [] : [keysSetting(field, value)];
}

function withCredentials(data: Mapping, own: Mapping, shared: Mapping | undefined): Mapping {
  if (!shared) return layered(data, own);
  // An operation that asks for no credentials must not get those of the defaults.
  return keysOf(own).length > 0 ? without(data, own) : layered(nulled(shared), data);
}

/** A credential that is also a parameter must not get a made-up value, which would override the one in the defaults. */
function without(data: Mapping, credentials: Mapping): Mapping {
  const kept = entriesOf(data).map(([key, value]) => {
    const carried = credentials[key];
    return [key, isMapping(carried) ? mergeOver(value, nulled(carried)) : value] as const;
  });
  return mappingOf(kept);
}
