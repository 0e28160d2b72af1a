import { type Operation, variablesIn } from '../document/model.ts';
import type { Dependency } from './dependencies/dependency.ts';
import { type OrderedOperation, pathDependency } from './dependencies/order.ts';
import { endsInVariable, isUnder, resourceOf } from './dependencies/paths.ts';

const READING_METHODS = ['GET', 'HEAD', 'OPTIONS', 'TRACE', 'QUERY'];
/** Words by which a POST says that it creates nothing, as in `POST /cache/flush` and `deleteUser`. */
const DELETING = /^(?:delete|remove|destroy|purge|flush|reset|clear|drop|truncate|wipe|erase|prune|revoke|empty)$/;
const CHANGING =
  /^(?:update|upsert|edit|modify|change|set|replace|overwrite|restore|rename|move|merge|cancel|disable|deactivate|archive|rotate|regenerate|logout|stop|restart|shutdown|batch|bulk)$/;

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
  /** Whether the body of a request has this field. */
  sendsField(operation: Operation, field: string): boolean;
}

/** Tells what a suite has created from what was there before, as far as a document shows it. */
export class Ownership {
  readonly #ordered: ReadonlyMap<Operation, OrderedOperation>;
  readonly #naming: Naming;
  /** The operations that give another the id of the thing that they created. */
  readonly #creators: ReadonlySet<Operation>;

  constructor(ordered: readonly OrderedOperation[], naming: Naming) {
    this.#ordered = new Map(ordered.map((one) => [one.operation, one]));
    this.#naming = naming;
    this.#creators = new Set(ordered.flatMap(({ operation }) => this.ownTargetOf(operation)?.producer ?? []));
  }

  /** What an operation would do to things that the suite did not create, if anything. */
  harmOf(operation: Operation): string | undefined {
    if (this.ownTargetOf(operation) || this.putsNewThing(operation)) return undefined;
    const words = wordsOf(operation);
    if (onlyReads(operation)) return DELETING.test(lastSegmentOf(operation)) ? 'delete' : undefined;
    if (operation.method === 'DELETE' || words.some((word) => DELETING.test(word))) return 'delete';
    if (operation.method !== 'POST') return 'overwrite';
    const isAboutOneThing = variablesIn(operation.path).length > 0;
    // An action such as `/runs/{id}/approve` may answer 201 too, but is not named in the plural.
    const isCollection = !endsInVariable(operation) && lastSegmentOf(operation).endsWith('s');
    const adds = this.isCreator(operation) || (isCollection && documents(operation, '201'));
    return words.some((word) => CHANGING.test(word)) || (isAboutOneThing && !adds) ? 'change' : undefined;
  }

  /** Where the last variable of an operation's path comes from, if it names a thing that the suite created. */
  ownTargetOf(operation: Operation): Dependency | undefined {
    const target = this.#targetOf(operation);
    if (!target) return undefined;
    const { producer, from, field } = target;
    if (from === undefined) return this.putsNewThing(producer) ? target : undefined;
    // A POST that sends the id itself may overwrite a thing, and only a 201 would say that it did not.
    const mayOverwrite = this.#naming.sendsField(producer, field) && !documents(producer, '201');
    return isIdOfCreated(operation, target) && !mayOverwrite ? target : undefined;
  }

  /** A PUT that takes its thing from no other operation names it itself. */
  putsNewThing(operation: Operation): boolean {
    return operation.method === 'PUT' && !this.#targetOf(operation) && this.#naming.hasFreshName(operation);
  }

  isCreator(operation: Operation): boolean {
    return this.#creators.has(operation);
  }

  #targetOf(operation: Operation): Dependency | undefined {
    const one = this.#ordered.get(operation);
    return one && pathDependency(one, variablesIn(operation.path).at(-1) ?? '');
  }
}

/** A link may also hand on the id of another thing, such as the customer of a new order. */
function isIdOfCreated(consumer: Operation, { producer, name, from }: Dependency): boolean {
  if (producer.method !== 'POST' || endsInVariable(producer)) return false;
  const variableCount = variablesIn(consumer.path).length;
  const [collection = ''] = consumer.path.split(`/{${name}}`);
  const isSameKind = resourceOf(collection) === resourceOf(producer.path);
  if (isSameKind && isUnder(consumer, producer)) return variableCount === variablesIn(producer.path).length + 1;
  return variableCount === 1 && documents(producer, '201') && (isSameKind || from === '$.id');
}

function lastSegmentOf({ path }: Operation): string {
  return path.split('/').findLast((segment) => /^[^{]/.test(segment)) ?? '';
}

/** The words at the end of an operation's path, and the one that its id starts with. */
function wordsOf(operation: Operation): string[] {
  const split = (text: string) => (text.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? []).map((word) => word.toLowerCase());
  return [...split(lastSegmentOf(operation)), ...split(operation.id ?? '').slice(0, 1)];
}
