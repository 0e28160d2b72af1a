import { concreteType, preferredMedia } from '../document/media.ts';
import type { Operation, Response } from '../document/model.ts';
import { documentedAs } from '../document/operation.ts';
import type { Schemas } from '../schema/schemas.ts';
import type { Violation } from '../schema/violation.ts';
import { checkBody, isUncheckable } from './body.ts';
import { type Checker, checkParameter, headerOf, type Message, mediaOf } from './message.ts';
import { fromHeader } from './parse.ts';

const WITHOUT_BODY = [204, 205, 304];

export interface ReceivedResponse extends Message {
  readonly status: number;
  /** The step did not read the body, so nothing can be said of it. */
  readonly isUnread: boolean;
}

/** The verdict depends on the arguments alone, so it can be asked for again on a changed copy of a response. */
export function checkResponse(received: ReceivedResponse, operation: Operation, schemas: Schemas): Violation[] {
  const response = documentedResponse(received, operation);
  if (!response) {
    const statuses = operation.responses.map(({ status }) => status);
    const message = `${received.status} is not documented; the operation has ${statuses.join(', ') || 'none'}`;
    return [{ subject: 'the status', message, rule: operation.part.get('responses') }];
  }

  const checker: Checker = { schemas, direction: 'response' };
  const inHeaders = response.headers.flatMap((header) => {
    const values = headerOf(received, header.name);
    return checkParameter(
      header,
      `header ${header.name}`,
      (shape) => values && fromHeader(values, header, shape),
      checker,
      values,
    );
  });
  return [...inHeaders, ...(needsNoBody(received, operation) ? [] : checkContent(received, response, checker))];
}

/** The response as if it had the documented type, so that a waiver of its own type does not leave its body unchecked. */
export function withDocumentedType(received: ReceivedResponse, operation: Operation): ReceivedResponse {
  const media = preferredMedia(documentedResponse(received, operation)?.content ?? []);
  if (!media) return received;
  const others = [...received.headers].filter(([name]) => name.toLowerCase() !== 'content-type');
  const parameters = /;.*/.exec(headerOf(received, 'Content-Type')?.[0] ?? '')?.[0] ?? '';
  return { ...received, headers: new Map([...others, ['Content-Type', [concreteType(media) + parameters]]]) };
}

/** Whether `checkResponse` has to pass over a schema, since it cannot read the body's type. */
export function hasUncheckableBody(received: ReceivedResponse, operation: Operation): boolean {
  const response = documentedResponse(received, operation);
  if (!response || received.isUnread || needsNoBody(received, operation)) return false;
  const media = mediaOf(received, response.content, response.part);
  return !('subject' in media) && isUncheckable(received, media);
}

function documentedResponse({ status }: ReceivedResponse, { responses }: Operation): Response | undefined {
  const documented = documentedAs(
    status,
    responses.map((response) => response.status),
  );
  return responses.find((response) => response.status === documented);
}

function needsNoBody({ status }: ReceivedResponse, { method }: Operation): boolean {
  return method === 'HEAD' || WITHOUT_BODY.includes(status);
}

function checkContent(received: ReceivedResponse, { content, part }: Response, checker: Checker): Violation[] {
  const { body, status, isUnread } = received;
  if (content.length === 0) {
    // Errors and redirects are seldom described, and servers give them a body of their own accord.
    const isUnexpected = body.length > 0 && status < 300;
    return isUnexpected
      ? [{ subject: 'the body', message: 'must be empty, since none is documented', rule: part }]
      : [];
  }
  if (body.length === 0 && !headerOf(received, 'Content-Type') && content.every(({ schema }) => !schema.exists))
    return [];
  const media = mediaOf(received, content, part);
  if ('subject' in media) return [media];
  return isUnread ? [] : checkBody(received, media, checker);
}
