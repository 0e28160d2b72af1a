import type { StatusObject } from '@grpc/grpc-js';
import { StepError } from '../../src/contract/executor.ts';
import type { HostAndPort } from '../../src/net/host-and-port.ts';
import { describeNetworkError } from '../../src/net/network-error.ts';

export const UNIMPLEMENTED = 12;
const INTERNAL = 13;

/** The names of the status codes as Go spells them, since suites look for these words. */
const NAMES = [
  ...['OK', 'Canceled', 'Unknown', 'InvalidArgument', 'DeadlineExceeded', 'NotFound', 'AlreadyExists'],
  ...['PermissionDenied', 'ResourceExhausted', 'FailedPrecondition', 'Aborted', 'OutOfRange', 'Unimplemented'],
  ...['Internal', 'Unavailable', 'DataLoss', 'Unauthenticated'],
];

/** grpc-js reports its own connection errors as a status too, in these words. */
const NOT_CONNECTED = /^(?:No connection established|Name resolution failed)/;
const CUT_OFF = /^(?:Connection dropped|Call cancelled|Received RST_STREAM|(?:read|write) E[A-Z]+|Write error)/;

export function describeStatus({ code, details }: StatusObject): string {
  return code === 0 ? '' : `rpc error: code = ${NAMES[code] ?? `Code(${code})`} desc = ${details}`;
}

/** As for any gRPC client, a method without a stream of responses has succeeded only if it gave exactly one. */
export function statusOfSingle(status: StatusObject, responses: number): StatusObject {
  if (status.code !== 0 || responses === 1) return status;
  const details = `the server sent ${responses === 0 ? 'no response' : 'several responses'}, and the method has one`;
  return { ...status, code: INTERNAL, details };
}

/** Throws for a status that grpc-js made up, which must not reach the assertions as the server's answer. */
export function checkConnection({ code, details, metadata }: StatusObject, { name }: HostAndPort): void {
  if (code === 0 || Object.keys(metadata.getMap()).length > 0) return;
  if (CUT_OFF.test(details)) {
    throw new StepError(`${name} closed the connection before the call had ended`, { place: 'url' });
  }
  if (NOT_CONNECTED.test(details)) {
    throw new StepError(`cannot connect to ${name}: ${causeIn(details)}`, { place: 'url' });
  }
}

function causeIn(details: string): string {
  if (details.startsWith('Name resolution')) return 'no such host';
  const cause = /Last error: (?:Error: )?(.*?)\s*(?:\(\d{4}-.*|\. Resolution note:.*)?$/s.exec(details)?.[1] ?? details;
  const [, tlsReason] = /SSL routines:[^:]*:([^:]+)/.exec(cause) ?? [];
  if (tlsReason) return `TLS: ${tlsReason}`;
  if (/^(?:null|Failed to connect|Protocol error)/.test(cause)) {
    return 'the server closed the connection or does not speak gRPC; does it want TLS, or a client certificate?';
  }
  return describeNetworkError(Object.assign(new Error(cause), { code: /\bE[A-Z_]{4,}\b/.exec(cause)?.[0] }));
}
