import type { StatusObject } from '@grpc/grpc-js';

export const UNIMPLEMENTED = 12;

/** As Go spells them, since suites look for these words. */
const NAMES = [
  ...['OK', 'Canceled', 'Unknown', 'InvalidArgument', 'DeadlineExceeded', 'NotFound', 'AlreadyExists'],
  ...['PermissionDenied', 'ResourceExhausted', 'FailedPrecondition', 'Aborted', 'OutOfRange', 'Unimplemented'],
  ...['Internal', 'Unavailable', 'DataLoss', 'Unauthenticated'],
];

export function describeStatus({ code, details }: StatusObject): string {
  return code === 0 ? '' : `rpc error: code = ${NAMES[code] ?? `Code(${code})`} desc = ${details}`;
}
