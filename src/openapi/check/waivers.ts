import { escapeRegExp } from '../document/servers.ts';
import type { Violation } from '../schema/violation.ts';

/** A known flaw in the responses of an operation, which fails no step. */
export interface Waiver {
  readonly operation: string;
  /** What the violation is about: `$.items[*].price`, `header Location`, `Content-Type`, `body` or `status 500`. */
  readonly path: string;
  readonly reason: string;
}

const PATH = /^(?:\$(?:[.[].+)?|header \S+|Content-Type|body|status [1-5]\d\d)$/;

export function isWaiverPath(path: string): boolean {
  return PATH.test(path);
}

/** Whether a waiver covers a violation of a response with this status. It covers nothing beneath its path. */
export function waives({ path }: Waiver, { subject }: Violation, status: number): boolean {
  if (subject === 'the status') return path === `status ${status}`;
  if (subject === 'the body') return path === 'body';
  if (path.startsWith('header ')) return path.toLowerCase() === subject.toLowerCase();
  return new RegExp(`^${path.split('[*]').map(escapeRegExp).join('\\[\\d+\\]')}$`).test(subject);
}
