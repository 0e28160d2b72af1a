import { slugOf } from '../../values/slug.ts';
import { entriesOf, getKey, isMapping, keysOf, type Mapping, mappingOf, type Value } from '../../values/value.ts';
import { type Operation, type Parameter, signatureOf } from '../document/model.ts';
import type { Plan } from '../request/plan.ts';
import { successAssertion } from '../request/success.ts';
import { mergeOver } from '../schema/merge-over.ts';
import type { Dependency } from './dependency.ts';
import { type BadRequest, badRequestsFor, rejectionAssertion } from './negative.ts';
import type { OrderedOperation } from './order.ts';
import { fieldsRepeating } from './repeated-fields.ts';
import type { Credentials } from './security.ts';
import { dataKeys, inKeyOrder, KEY_OF, layered, nulled } from './steps.ts';
import { literal, literalData, type NameAllocator } from './text.ts';

/** What is known of an operation before the cases are written. */
export interface PreparedOperation {
  /** The name by which a step refers to the operation. */
  readonly reference: string;
  readonly credentials: Credentials;
  /** Missing if a person has to supply the body. */
  readonly plan: Plan | undefined;
}

export interface GeneratedCase {
  readonly remark: string | undefined;
  readonly keys: Mapping;
}

export interface CaseOptions {
  readonly extended: boolean;
  /** The credentials in the suite's defaults, if it has any. */
  readonly shared: Mapping | undefined;
  readonly names: NameAllocator;
}

/** Writes the cases of operations, and joins them by captures. */
export class CaseWriter {
  readonly #prepared: ReadonlyMap<Operation, PreparedOperation>;
  readonly #options: CaseOptions;
  readonly #titles = new Map<Operation, string>();
  /** For each producer, the names of its captures by their paths. */
  readonly #captures = new Map<Operation, Map<string, string>>();
  readonly #dependencies = new Map<Operation, readonly Dependency[]>();
  /** For each PUT that creates a thing, the variable of its path that names it. */
  readonly #named = new Map<Operation, string>();

  constructor(
    ordered: readonly OrderedOperation[],
    prepared: ReadonlyMap<Operation, PreparedOperation>,
    options: CaseOptions,
  ) {
    this.#prepared = prepared;
    this.#options = options;
    const slugs = new Set<string>();
    for (const { operation, dependencies } of ordered) {
      this.#titles.set(operation, takeUniqueTitle(operation, slugs));
      this.#dependencies.set(operation, dependencies);
      for (const dependency of dependencies) this.#registerWithProducer(dependency);
    }
  }

  positive(one: OrderedOperation): GeneratedCase {
    const { operation } = one;
    const captures = [...(this.#captures.get(operation) ?? [])].map(([from, name]) => [name, { from }] as const);
    const step = {
      ...this.#request(one),
      ...(this.#options.extended && { assertions: [successAssertion(operation)] }),
      ...(captures.length > 0 && { vars: mappingOf(captures) }),
    };
    const needsBody = !this.#prepared.get(operation)?.plan;
    const skip = needsBody ? { skip: 'needs a body or a bodyfile, which Krait cannot make up' } : undefined;
    const keys = { name: this.#title(operation), ...tagsOf(operation), ...skip, steps: [inKeyOrder(step)] };
    return { remark: operation.part.get('summary').text, keys };
  }

  negatives(one: OrderedOperation): GeneratedCase[] {
    const { operation } = one;
    const { plan, credentials } = this.#prepared.get(operation) ?? {};
    if (!plan || !credentials) return [];
    const badRequests = badRequestsFor(operation, plan).map((badRequest) => this.#negative(one, badRequest));
    if (!credentials.areRequired) return badRequests;
    const assertion = rejectionAssertion(operation, ['401', '403']);
    return [
      ...badRequests,
      this.#negative(one, { title: 'without credentials', keys: nulled(credentials.keys), assertion }),
    ];
  }

  #negative(one: OrderedOperation, { title, keys, assertion }: BadRequest): GeneratedCase {
    const request = this.#request(one);
    const step = { ...layered(request, keys), assertions: [assertion] };
    // Where the data is written out, a null in JSON would be sent.
    const json =
      this.#options.extended && isMapping(keys.json) ? { json: mergeOver(request.json, keys.json) } : undefined;
    const name = `${this.#title(one.operation)} ${literal(title)}`;
    return { remark: undefined, keys: { name, tags: ['negative'], steps: [inKeyOrder({ ...step, ...json })] } };
  }

  #request({ operation, dependencies }: OrderedOperation): Mapping {
    const { extended } = this.#options;
    const { reference = '', plan, credentials } = this.#prepared.get(operation) ?? {};
    const data = extended && plan ? dataKeys(operation, plan) : {};
    return layered(
      { type: 'http', operation: literal(reference) },
      withCredentials(data, credentials?.keys ?? {}, this.#options.shared),
      ...dependencies.map((dependency) => ({
        [KEY_OF[dependency.location]]: { [literal(dependency.name)]: this.#valueOf(dependency) },
      })),
      ...operation.parameters.flatMap((parameter) => this.#sharedPathKeys(operation, parameter)),
    );
  }

  /** The keys that write out a path variable which other cases share, and the body fields that repeat it. */
  #sharedPathKeys(operation: Operation, parameter: Parameter): Mapping[] {
    const { name, location } = parameter;
    const dependency = this.#pathDependency(operation, name);
    if (location !== 'path' || !(dependency || this.#named.get(operation) === name)) return [];
    const value = this.#pathValue(operation, name);
    const repeatedFields = fieldsRepeating(operation, parameter, dependency?.from !== undefined);
    return [
      { path_parameters: { [literal(name)]: value } },
      ...repeatedFields.map((field) => ({ json: { [literal(field)]: value } })),
    ];
  }

  #pathDependency(operation: Operation, variable: string): Dependency | undefined {
    return this.#dependencies.get(operation)?.find(({ location, name }) => location === 'path' && name === variable);
  }

  #pathValue(operation: Operation, variable: string): Value {
    const dependency = this.#pathDependency(operation, variable);
    if (dependency) return this.#valueOf(dependency);
    return literalData(getKey(this.#prepared.get(operation)?.plan?.parameters.path ?? {}, variable) ?? '');
  }

  #title(operation: Operation): string {
    return this.#titles.get(operation) ?? '';
  }

  #registerWithProducer({ producer, from, field }: Dependency): void {
    if (from === undefined) {
      this.#named.set(producer, field);
      return;
    }
    const captures = this.#captures.get(producer) ?? new Map<string, string>();
    this.#captures.set(producer, captures);
    if (!captures.has(from)) captures.set(from, this.#options.names.free(field, captures.values()));
  }

  #valueOf({ producer, from, field }: Dependency): Value {
    if (from === undefined) return this.#pathValue(producer, field);
    return `{{.${slugOf(this.#title(producer))}.${this.#captures.get(producer)?.get(from)}}}`;
  }
}

/** Templates address a case by its slug, which must be its own and start with a letter. */
function takeUniqueTitle(operation: Operation, slugs: Set<string>): string {
  const { id = '' } = operation;
  const wanted = (/^[a-z]/i.test(id) ? id : signatureOf(operation)).replace(/\{{2,}/g, '{');
  let title = wanted;
  for (let count = 2; slugs.has(slugOf(title)); count++) title = `${wanted} ${count}`;
  slugs.add(slugOf(title));
  return title;
}

function tagsOf({ part }: Operation): Mapping {
  const written = Array.isArray(part.get('tags').value) ? part.get('tags').texts() : [];
  const tags = written.map(slugOf).filter((tag) => tag !== '');
  return tags.length > 0 ? { tags } : {};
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
