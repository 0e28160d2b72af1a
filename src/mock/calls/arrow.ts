import { toText } from '../../values/text.ts';
import type { Mapping } from '../../values/value.ts';
import type { RecordedCall } from './call.ts';

/** A call as the sequence diagram of the HTML report takes it. */
export function arrowOf(
  { service, caller, request, response, start, durationMs }: RecordedCall,
  isUnexpected: boolean,
): Mapping {
  return {
    service,
    ...(caller && { caller }),
    method: toText(request.method),
    path: toText(request.path),
    ...(response?.status !== undefined && { status: response.status }),
    start,
    durationMs: durationMs ?? Math.max(Date.now() - start, 0),
    isUnexpected,
  };
}
