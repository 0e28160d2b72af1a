import type { Operation, Response } from '../document/model.ts';
import { documentedAs } from '../document/operation.ts';
import type { Schemas } from '../schema/schemas.ts';
import type { Violation } from '../schema/violation.ts';
import { type Checker, checkBody, checkParameter, headerOf, type Message, mediaOf } from './message.ts';
import { fromHeader } from './parse.ts';

const WITHOUT_BODY = [204, 205, 304];

export interface ReceivedResponse extends Message {
  readonly status: number;
  /** The step did not read the body, so nothing can be said of it. */
  readonly isUnread: boolean;
}

export function checkResponse(received: ReceivedResponse, operation: Operation, schemas: Schemas): Violation[] {
  const statuses = operation.responses.map(({ status }) => status);
  const documented = documentedAs(received.status, statuses);
  const response = operation.responses.find(({ status }) => status === documented);
  if (!response) {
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
  const hasNoBody = operation.method === 'HEAD' || WITHOUT_BODY.includes(received.status);
  return [...inHeaders, ...(hasNoBody ? [] : checkContent(received, response, checker))];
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
