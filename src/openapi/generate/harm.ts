import { preferredMedia } from '../document/media.ts';
import { type Operation, variablesIn } from '../document/model.ts';
import { successesOf } from '../document/operation.ts';
import { Shape } from '../schema/shape.ts';
import type { Dependency } from './dependencies/dependency.ts';
import { type OrderedOperation, pathDependency } from './dependencies/order.ts';
import {
  comparableName,
  endsInVariable,
  isEnvelope,
  isUnder,
  resourceOf,
  withoutVariableNames,
} from './dependencies/paths.ts';
import { isNaturalKey } from './fresh.ts';
import type { SentField } from './sent-fields.ts';
import {
  lastSegmentOf,
  mentionsDeleting,
  pathSaysItChanges,
  saysItChanges,
  saysItReads,
  startsWithDeleting,
} from './verbs.ts';

const READING_METHODS = ['GET', 'HEAD', 'OPTIONS', 'TRACE', 'QUERY'];
/** Fields that name the thing which has them, whatever the variable of its path is called. */
const OWN_NAMES = ['id', 'uuid', 'guid', 'key', 'slug', 'name', 'number'];

export function onlyReads({ method }: Operation): boolean {
  return READING_METHODS.includes(method);
}

export function documents({ responses }: Operation, wanted: string): boolean {
  return responses.some(({ status }) => status === wanted);
}

/** What `Ownership` needs to know of the requests that the suite would send. */
export interface Naming {
  /** Whether the end of a PUT's path can be a name that nothing has yet. */
  hasFreshName(operation: Operation): boolean;
  fieldsSentBy(operation: Operation): SentField[];
  /** Whether an id in a request can be left out, or be one that nothing has yet. */
  canBeFresh(id: SentField, operation: Operation): boolean;
  hasFreshNaturalKey(key: SentField, operation: Operation): boolean;
}

/** Tells what a suite has created from what was there before, as far as a document shows it. */
export class Ownership {
  readonly #ordered: ReadonlyMap<Operation, OrderedOperation>;
  readonly #naming: Naming;
  readonly #byPath = new Map<string, Operation[]>();
  /** The operations that give another the id of the thing that they created, and the names of that id. */
  readonly #creators = new Map<Operation, string[]>();

  constructor(ordered: readonly OrderedOperation[], naming: Naming) {
    this.#ordered = new Map(ordered.map((one) => [one.operation, one]));
    this.#naming = naming;
    for (const { operation } of ordered) {
      this.#byPath.set(withoutVariableNames(operation.path), [...this.#onSamePath(operation), operation]);
    }
    for (const { producer, field, name } of ordered.flatMap(({ operation }) => this.ownTargetOf(operation) ?? [])) {
      this.#creators.set(producer, [...(this.#creators.get(producer) ?? []), field, name]);
    }
  }

  /** What an operation would do to things that the suite did not create, if anything. */
  harmOf(operation: Operation): string | undefined {
    if (this.#mayUpsert(operation)) return 'overwrite';
    if (this.ownTargetOf(operation) || this.putsNewThing(operation)) return undefined;
    if (onlyReads(operation)) return startsWithDeleting(operation) ? 'delete' : undefined;
    if (operation.method === 'DELETE' || mentionsDeleting(operation)) return 'delete';
    if (operation.method !== 'POST') return 'overwrite';
    return saysItChanges(operation) || this.#actsOnOneThing(operation) ? 'change' : undefined;
  }

  /** Where the last variable of an operation's path comes from, if it names a thing that the suite created. */
  ownTargetOf(operation: Operation): Dependency | undefined {
    const target = this.#targetOf(operation);
    if (!target) return undefined;
    const isOwn = target.from === undefined ? this.putsNewThing(target.producer) : isIdOfCreated(operation, target);
    return isOwn ? target : undefined;
  }

  /** A PUT that takes its thing from no other operation names it itself. `PUT /theme/{name}` only sets a value. */
  putsNewThing(operation: Operation): boolean {
    if (operation.method !== 'PUT' || this.#targetOf(operation) || pathSaysItChanges(operation)) return false;
    const isThing = documents(operation, '201') || this.#onSamePath(operation).length > 1;
    return isThing && this.#naming.hasFreshName(operation);
  }

  isCreator(operation: Operation): boolean {
    return this.#creators.has(operation);
  }

  /** The names, made comparable, under which a request may say which thing it creates or means. */
  idNamesOf(operation: Operation): string[] {
    const taken = this.#creators.get(operation) ?? [];
    return ['id', 'ids', `${resourceOf(operation.path)}id`, ...taken.map(comparableName)];
  }

  /** The fields in which a POST would name its new thing by an example, or by a number that may be taken. */
  idsOfNewThing(operation: Operation): SentField[] {
    if (operation.method !== 'POST') return [];
    const adds = this.isCreator(operation) || documents(operation, '201') || isPlural(operation);
    return adds ? this.#idsSentBy(operation) : [];
  }

  /** The fields by which a creation may find an old thing, where it has no 201 to tell that from a new one. */
  naturalKeysOf(operation: Operation): SentField[] {
    if (operation.method !== 'POST' || !this.isCreator(operation) || documents(operation, '201')) return [];
    return this.#naming.fieldsSentBy(operation).filter(isNaturalKey);
  }

  /** Where an id or a name has to be sent as it is, only a 201 would say that no thing had it. */
  #mayUpsert(operation: Operation): boolean {
    if (documents(operation, '201')) return false;
    return (
      this.idsOfNewThing(operation).some((id) => !this.#naming.canBeFresh(id, operation)) ||
      this.naturalKeysOf(operation).some((key) => !this.#naming.hasFreshNaturalKey(key, operation))
    );
  }

  /** Whether a POST is about a thing that is there: one in its path, one that it names, or one such as `/profile`. */
  #actsOnOneThing(operation: Operation): boolean {
    if (this.isCreator(operation)) return false;
    const isCreated = documents(operation, '201');
    // An action such as `/runs/{id}/approve` may answer 201 too, but is not named in the plural.
    if (variablesIn(operation.path).length > 0) return !(isCreated && isPlural(operation));
    if (isCreated || saysItReads(operation)) return false;
    const namesOne = !isPlural(operation) && this.#idsSentBy(operation).length > 0;
    return namesOne || this.#onSamePath(operation).some(readsOneThing);
  }

  #idsSentBy(operation: Operation): SentField[] {
    const names = this.idNamesOf(operation);
    const captured = this.#ordered.get(operation)?.dependencies.filter(({ location }) => location !== 'path') ?? [];
    return this.#naming
      .fieldsSentBy(operation)
      .filter(({ name }) => names.includes(comparableName(name)) && !captured.some((one) => one.name === name));
  }

  #onSamePath({ path }: Operation): Operation[] {
    return this.#byPath.get(withoutVariableNames(path)) ?? [];
  }

  #targetOf(operation: Operation): Dependency | undefined {
    const one = this.#ordered.get(operation);
    return one && pathDependency(one, variablesIn(operation.path).at(-1) ?? '');
  }
}

/** A link may also hand on the id of another thing, such as the customer of a new order or the parent of a folder. */
function isIdOfCreated(consumer: Operation, dependency: Dependency): boolean {
  const { producer, name, from } = dependency;
  if (producer.method !== 'POST' || endsInVariable(producer) || !namesAnswerItself(dependency)) return false;
  const variableCount = variablesIn(consumer.path).length;
  const [collection = ''] = consumer.path.split(`/{${name}}`);
  const isSameKind = resourceOf(collection) === resourceOf(producer.path);
  if (isSameKind && isUnder(consumer, producer)) return variableCount === variablesIn(producer.path).length + 1;
  return variableCount === 1 && documents(producer, '201') && (isSameKind || from === '$.id');
}

function namesAnswerItself({ producer, name, from = '', field }: Dependency): boolean {
  if (!from.startsWith('$')) return true;
  const resource = resourceOf(producer.path);
  const outerKeys = from.match(/[^$.[\]"]+/g)?.slice(0, -1) ?? [];
  const bare = (text: string) => comparableName(text).replace(resource, '');
  return outerKeys.every((key) => isEnvelope(key, resource)) && [bare(name), ...OWN_NAMES].includes(bare(field));
}

function isPlural(operation: Operation): boolean {
  return !endsInVariable(operation) && lastSegmentOf(operation).endsWith('s');
}

function readsOneThing(operation: Operation): boolean {
  const media = preferredMedia(successesOf(operation)[0]?.content ?? []);
  if (operation.method !== 'GET' || !media) return false;
  const body = new Shape(media.schema);
  return body.propertyNames.length > 0 && body.propertyNames.every((name) => body.property(name).type !== 'array');
}
