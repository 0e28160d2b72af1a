import { canonicalName } from '../../../net/header-name.ts';
import { keysOfPointer } from '../../../values/json-schema/pointer.ts';
import { OpenApiError, orError } from '../../document/error.ts';
import type { Operation } from '../../document/model.ts';
import { successesOf } from '../../document/operation.ts';
import type { Part } from '../../document/part.ts';
import { type Dependency, inBody, type ValueSource } from './dependency.ts';

/**
 * The dependencies that the `links` of an operation's success response declare. A link that cannot be followed is left
 * to the guesses of `by-name.ts`.
 */
export function linkedFrom(producer: Operation, operations: readonly Operation[]): [Operation, Dependency][] {
  const links = successesOf(producer)[0]?.part.get('links');
  if (!links) return [];
  return links.keys.flatMap((name) => {
    const found = orError(() => follow(links.get(name).resolved(), producer, operations));
    return found instanceof OpenApiError ? [] : found;
  });
}

function follow(link: Part, producer: Operation, operations: readonly Operation[]): [Operation, Dependency][] {
  const consumer = targetOf(link, operations);
  if (!consumer) return [];
  return link
    .get('parameters')
    .members()
    .flatMap(({ name: key, text = '' }): [Operation, Dependency][] => {
      const parameter = consumer.parameters.find(({ name, location }) => [name, `${location}.${name}`].includes(key));
      const source = sourceOfExpression(text, producer);
      if (!parameter || !source || parameter.location === 'cookie') return [];
      return [[consumer, { ...source, location: parameter.location, name: parameter.name }]];
    });
}

function targetOf(link: Part, operations: readonly Operation[]): Operation | undefined {
  const id = link.get('operationId').text;
  if (id !== undefined) return operations.find((operation) => operation.id === id);
  const target = link.get('operationRef').target();
  return operations.find(({ part }) => part.value === target.value);
}

/** Reads a link's expression, such as `$response.body#/id` or `$response.header.Location`. */
function sourceOfExpression(expression: string, producer: Operation): ValueSource | undefined {
  const header = /^\$response\.header\.([\w-]+)$/.exec(expression)?.[1];
  if (header) return { producer, from: `result.headers.${canonicalName(header)}`, field: header };
  const pointer = /^\$response\.body#(\/[^{}]*)$/.exec(expression)?.[1];
  return pointer === undefined ? undefined : inBody(producer, keysOfPointer(pointer));
}
