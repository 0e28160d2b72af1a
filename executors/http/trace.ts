import type { StepContext } from '../../src/contract/executor.ts';
import { CASE_HEADER, INSTANCE_HEADER, PARENT_HEADER, randomId, traceparentOf } from '../../src/mock/calls/trace.ts';
import { traceOf } from '../../src/mock/resources.ts';
import { percentEncode } from '../../src/values/text.ts';
import { canonicalName, type Request } from './message.ts';

/** Marks a request as belonging to this run of its case. */
export async function addTraceHeaders({ headers }: Request, context: StepContext): Promise<void> {
  const trace = await traceOf(context);
  trace.hasSent = true;
  headers.set(canonicalName(CASE_HEADER), [context.caseId.replace(/[^ -~]/gu, percentEncode)]);
  headers.set(INSTANCE_HEADER, [trace.instance]);
  headers.set(PARENT_HEADER, [traceparentOf(trace.instance, randomId(8))]);
}
