import type { StepContext } from '../../../src/contract/executor.ts';
import { arrowOf } from '../../../src/mock/calls/arrow.ts';
import { mergeCalls } from '../../../src/mock/calls/merge.ts';
import { CASE_HEADER, INSTANCE_HEADER, PARENT_HEADER, randomId, traceparentOf } from '../../../src/mock/calls/trace.ts';
import { ensureCollector, ensureTrace } from '../../../src/mock/resources.ts';
import { canonicalName } from '../../../src/net/header-name.ts';
import { percentEncode } from '../../../src/values/text.ts';
import type { Request } from '../message.ts';

/** Marks a request as belonging to this run of its case. */
export async function addTraceHeaders({ headers }: Request, context: StepContext): Promise<void> {
  const trace = await ensureTrace(context);
  trace.hasSent = true;
  headers.set(canonicalName(CASE_HEADER), [context.caseId.replace(/[^ -~]/gu, percentEncode)]);
  headers.set(INSTANCE_HEADER, [trace.instance]);
  headers.set(PARENT_HEADER, [traceparentOf(trace.instance, randomId(8))]);
  await attachDiagram(trace.instance, context);
}

/** Attaches a diagram once a call is recorded, so that a case without a `calls` step is drawn too. */
async function attachDiagram(instance: string, context: StepContext): Promise<void> {
  const collector = await ensureCollector(context);
  const describe = () => {
    const calls = mergeCalls(collector.recordingOf(instance).calls);
    return { calls: calls.map((call) => arrowOf(call, false)), missing: [] };
  };
  collector.whenRecorded(instance, () => context.attach('calls', describe));
}
