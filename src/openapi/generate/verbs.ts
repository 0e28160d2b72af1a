import type { Operation } from '../document/model.ts';

const DELETING = /^(?:delete|remove|destroy|purge|flush|reset|clear|drop|truncate|wipe|erase|prune|revoke|empty)$/;
const CHANGING =
  /^(?:update|upsert|edit|modify|change|set|replace|overwrite|restore|rename|move|merge|cancel|disable|deactivate|archive|rotate|regenerate|logout|stop|restart|shutdown|batch|bulk)$/;
const READING = /^(?:get|find|fetch|read|list|search|query|lookup|describe|check|validate|verify)$/;

/** Whether a deleting word is anywhere in a path or an id, as in `/reset/database` and `users_destroy`. */
export function mentionsDeleting({ path, id = '' }: Operation): boolean {
  return [...literalSegmentsOf(path), id].flatMap(wordsIn).some((word) => DELETING.test(word));
}

/** Whether an operation is named like a command, as `/deleteUser` is and `/password-reset` is not. */
export function startsWithDeleting(operation: Operation): boolean {
  return [lastSegmentOf(operation), operation.id ?? ''].some((name) => DELETING.test(wordsIn(name)[0] ?? ''));
}

export function saysItChanges(operation: Operation): boolean {
  return verbsOf(operation).some((word) => CHANGING.test(word));
}

export function saysItReads(operation: Operation): boolean {
  return verbsOf(operation).some((word) => READING.test(word));
}

/** Whether the end of a path, leaving out variables, asks for a change. An id is no sign here: many a PUT "updates". */
export function pathSaysItChanges(operation: Operation): boolean {
  return wordsIn(lastSegmentOf(operation)).some((word) => CHANGING.test(word) || DELETING.test(word));
}

export function lastSegmentOf({ path }: Operation): string {
  return literalSegmentsOf(path).at(-1) ?? '';
}

/** The words at the end of an operation's path, and the one that its id starts with. */
function verbsOf(operation: Operation): string[] {
  return [...wordsIn(lastSegmentOf(operation)), ...wordsIn(operation.id ?? '').slice(0, 1)];
}

function literalSegmentsOf(path: string): string[] {
  return path
    .replace(/\{[^{}]*\}/g, '')
    .split('/')
    .filter((segment) => segment !== '');
}

function wordsIn(name: string): string[] {
  return (name.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])/g) ?? []).map((word) => word.toLowerCase());
}
