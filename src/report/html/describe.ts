import type { JsonCase, JsonReport, JsonStep } from '../../contract/json-report.ts';
import { shorten } from '../../diagnostics/printable.ts';
import { formatJson } from '../../values/json/format.ts';
import { toPlain } from '../../values/plain.ts';
import type { Value } from '../../values/value.ts';
import type { HttpExchange } from '../exchanges.ts';
import { errorsOf, skipReasonOf } from '../json-summary.ts';
import type { CallDiagram, CaseDetail, CaseView, RunView, StepView, Timed } from './view.ts';

const MAX_SUMMARY_LENGTH = 300;
/** What passed is there for context, and ten thousand whole bodies would make a page that no browser opens. */
const MAX_PASSED_LENGTH = 10_000;
const MAX_FAILED_LENGTH = 250_000;

type Clock = (timed: Pick<JsonStep<Value>, 'status' | 'start' | 'duration'>) => Timed;

export function describeForPage(report: JsonReport<Value>): RunView {
  const { test_suites: suites, interrupted, seed, shard, coverage } = report;
  const origin = Date.parse(report.start);
  const clock: Clock = ({ status, start, duration }) => ({
    status,
    start: Date.parse(start) - origin,
    duration: Math.round(Number(duration) * 10_000) / 10,
  });
  const remarks = [
    interrupted && 'interrupted',
    shard && `shard ${shard.index}/${shard.total}`,
    seed !== undefined && `seed ${seed}`,
  ];
  return {
    ...clock(report),
    startedAt: report.start,
    remarks: remarks.filter((remark) => typeof remark === 'string'),
    suites: suites.map(({ name, filename, filepath }) => ({ name: name || filename, path: filepath })),
    cases: suites.flatMap(({ testcases }, index) => testcases.map((testCase) => describeCase(testCase, index, clock))),
    coverage,
  };
}

function describeCase(testCase: JsonCase<Value>, suite: number, clock: Clock): CaseView {
  const { name, number, line, tags = [], status, results, warnings = [] } = testCase;
  const room = status === 'FAIL' ? MAX_FAILED_LENGTH : MAX_PASSED_LENGTH;
  const detail: CaseDetail = { steps: (results ?? []).map((step) => describeStep(step, clock, room)), warnings };
  const summary =
    status === 'SKIP'
      ? skipReasonOf(testCase)
      : errorsOf(testCase)
          .map(({ message }) => message)
          .join(' · ');
  return {
    ...clock(testCase),
    suite,
    name: name || `(case ${number})`,
    line,
    tags,
    summary: shorten(summary, MAX_SUMMARY_LENGTH),
    detail: JSON.stringify(detail),
  };
}

function describeStep(step: JsonStep<Value>, clock: Clock, room: number): StepView {
  const { name, source, errors, retried = [], notes = [], attachments = [], steps = [] } = step;
  const exchanges = attachments.filter(({ kind }) => kind === 'http').map(({ data }) => toPlain(data) as HttpExchange);
  const calls = attachments.findLast(({ kind }) => kind === 'calls');
  const retries = step.retries > retried.length + 1 ? [`${step.retries} attempts failed; the first are shown`] : [];
  return {
    ...clock(step),
    name,
    source,
    errors: errors ?? [],
    retried,
    remarks: [...(step.skipped ?? []).map(({ value }) => value), ...(step.computedInfos ?? []), ...retries],
    assertions: (step.assertionsApplied?.assertions ?? []).map(({ assertion, isOK }) => ({
      text: textOf(assertion),
      holds: isOK,
    })),
    exchanges: exchanges.map((exchange) => cutBodies(exchange, room)),
    diagram: calls && (toPlain(calls.data) as CallDiagram),
    curl: notes.find((note) => note.startsWith('curl ')),
    result: exchanges.length > 0 ? [] : fieldsOf(step).map(([key, text]) => [key, shorten(text, room)]),
    steps: steps.map((child) => describeStep(child, clock, room)),
  };
}

function cutBodies(exchange: HttpExchange, room: number): HttpExchange {
  const { request, response } = exchange;
  const cut = <Message extends { body: string | null }>(message: Message) => ({
    ...message,
    body: message.body && shorten(message.body, room),
  });
  return { ...exchange, request: cut(request), response: response && cut(response) };
}

/** A twin such as `systemoutjson` says again what its text does. */
function fieldsOf({ computedVars }: JsonStep<Value>): [string, string][] {
  const fields = Object.entries(computedVars ?? {}).filter(([path]) => /^result\.(?!__|timeseconds$)[^.]+$/.test(path));
  const isTwin = (path: string) =>
    path.endsWith('json') && Object.hasOwn(computedVars ?? {}, path.slice(0, -'json'.length));
  return fields.filter(([path, value]) => value !== '' && !isTwin(path)).map(([path, value]) => [path, textOf(value)]);
}

function textOf(value: Value): string {
  return typeof value === 'string' ? value : formatJson(value);
}
