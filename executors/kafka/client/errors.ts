import { GenericError, ProtocolError, ResponseError } from '@platformatic/kafka';
import { describeNetworkError } from '../../../src/net/network-error.ts';
import { codeOf } from '../../../src/support/errors.ts';

/** Whether trying again may help: the cluster is `changing`, or a broker is `unreachable` for now. */
export type FailureKind = 'changing' | 'unreachable' | 'final';

export class BrokerError extends Error {
  readonly kind: FailureKind;
  /** Kafka's name for the error, such as `NOT_LEADER_OR_FOLLOWER`. */
  readonly id: string | undefined;

  constructor(message: string, kind: FailureKind, { id, cause }: { id?: string; cause?: unknown } = {}) {
    super(message, { cause });
    this.kind = kind;
    this.id = id;
  }
}

const UNREACHABLE_CODE = /^E(?:CONNREFUSED|HOSTUNREACH|NETUNREACH|AI_AGAIN)/;

/** Words the root cause of the client's error as `subject: cause`, and tells whether to try again. */
export function toBrokerError(error: unknown, subject: string): BrokerError {
  if (error instanceof BrokerError) return new BrokerError(`${subject}: ${error.message}`, error.kind, error);
  const root = causesOf(error).at(-1);
  if (root instanceof ProtocolError) {
    const reason = String(root.serverErrorMessage || root.message).replace(/\.$/, '');
    const details = { id: root.apiId, cause: error };
    return new BrokerError(`${subject}: ${reason} (${root.apiId})`, root.canRetry ? 'changing' : 'final', details);
  }
  if (isHangUp(error)) return new BrokerError(`${subject}: the broker closed the connection`, 'unreachable');
  const kind = UNREACHABLE_CODE.test(codeOf(root) ?? '') ? 'unreachable' : 'final';
  return new BrokerError(`${subject}: ${describeNetworkError(root)}`, kind);
}

/** For a connection that the other side closed in good order, the client's error has no code, only a message. */
export function isHangUp(error: unknown): boolean {
  const root = causesOf(error).at(-1);
  if (['ECONNRESET', 'EPIPE'].includes(codeOf(root) ?? '')) return true;
  return root instanceof GenericError && root.message.startsWith('Connection closed');
}

/** The client throws when any part of a response has an error, and keeps the whole response in what it throws. */
export function responseIn<Response>(error: unknown): Response | undefined {
  return causesOf(error).find((cause) => cause instanceof ResponseError)?.response;
}

export function hasErrorId(error: unknown, ...ids: string[]): boolean {
  return error instanceof BrokerError && ids.includes(error.id ?? '');
}

/** An error, and those that it wraps, outermost first. */
function causesOf(error: unknown): unknown[] {
  if (!(error instanceof Error)) return [error];
  const inner = error instanceof AggregateError ? error.errors[0] : error.cause;
  return inner === undefined ? [error] : [error, ...causesOf(inner)];
}
