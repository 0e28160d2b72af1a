import type { JsonError, JsonStep } from '../../contract/json-report.ts';
import type { MessageDiagram } from '../../contract/message-diagram.ts';
import type { JsonStepStrength } from '../../contract/strength.ts';
import { toPlain } from '../../values/plain.ts';
import type { Value } from '../../values/value.ts';
import type { HttpExchange, HttpMessage } from '../exchanges.ts';
import { cutText, cutValue } from './cut.ts';
import type { CallDiagram, ExchangeView, MessageView, Problem, StepView, StrengthView, Timed } from './view.ts';

const RESULT_FIELD = /^result\.(?!__|timeseconds$)[^.]+$/;

export type Clock = (timed: Pick<JsonStep<Value>, 'status' | 'start' | 'duration'>) => Timed;

/** `room` is the number of characters that each text may have. */
export function describeStep(step: JsonStep<Value>, clock: Clock, room: number, caller?: JsonStep<Value>): StepView {
  const { source, retried = [], notes = [], attachments = [], steps = [] } = step;
  const exchanges = attachments.filter(({ kind }) => kind === 'http').map(({ data }) => data as HttpExchange);
  const calls = attachments.findLast(({ kind }) => kind === 'calls');
  const messages = attachments.findLast(({ kind }) => kind === 'messages');
  const describeProblems = (problems: JsonError[]) => problems.map((problem) => describeProblem(problem, room));
  const { status, start, duration } = clock(step);
  return {
    status,
    start,
    duration,
    title: titleOf(step),
    source: source && { file: source.file, line: source.line, text: cutText(source.text, room) },
    errors: describeProblems(ownErrors(step, caller)),
    retried: retried.map(describeProblems),
    remarks: remarksOf(step).map((remark) => cutText(remark, room)),
    assertions: (step.assertionsApplied?.assertions ?? []).map(({ assertion, isOK }) => ({
      text: cutValue(assertion, room),
      holds: isOK,
    })),
    exchanges: exchanges.map((exchange) => describeExchange(exchange, room)),
    diagram: calls && (toPlain(calls.data) as CallDiagram),
    messages: messages && (toPlain(messages.data) as MessageDiagram),
    // A curl line that was cut would send another request, so a long one is left out.
    curl: notes.find((note) => note.startsWith('curl ') && note.length <= room),
    strength: step.strength && describeStrength(step.strength),
    result: exchanges.length > 0 ? [] : describeResult(step.computedVars ?? {}, room),
    steps: steps.map((child) => describeStep(child, clock, room, step)),
  };
}

/** Reports of earlier releases have only a name. */
export function titleOf({ title, name }: { title?: string; name: string }): string {
  return title || name;
}

export function describeProblem({ value, expected, actual }: JsonError, room: number): Problem {
  return { value, expected: expected && cutText(expected, room), actual: actual && cutText(actual, room) };
}

/** An error inside a user executor is shown once, at the calling step, whose copy also has what services printed. */
function ownErrors({ errors }: JsonStep<Value>, caller?: JsonStep<Value>): JsonError[] {
  if (!errors) return [];
  const identify = ({ message, location }: JsonError) => `${location?.file}:${location?.line}:${message}`;
  const passedOn = new Set(caller?.errors?.map(identify));
  return errors.filter((error) => !passedOn.has(identify(error)));
}

function remarksOf({ skipped, computedInfos, retries, retried = [] }: JsonStep<Value>): string[] {
  const attempts = retries > retried.length + 1 ? [`${retries} attempts failed; the first are shown`] : [];
  return [...(skipped ?? []).map(({ value }) => value), ...(computedInfos ?? []), ...attempts];
}

function describeStrength({ missed, ...shown }: JsonStepStrength): StrengthView {
  return shown;
}

function describeExchange({ request, response, waitMs, receiveMs }: HttpExchange, room: number): ExchangeView {
  return {
    title: `${request.method} ${cutText(request.url, room)} → ${response?.status ?? 'no response'}`,
    origin: /^\w+:\/\/[^/?#]*/.exec(request.url)?.[0] ?? '',
    duration: Math.round(Number(waitMs) + Number(receiveMs)),
    request: describeMessage(request, room),
    response: response ? describeMessage(response, room) : undefined,
  };
}

function describeMessage({ headers, size, body }: HttpMessage, room: number): MessageView {
  const lines = headers.map(({ name, value }) => `${name}: ${cutText(value, room)}`);
  return { headers: lines.join('\n'), size, body: body && cutText(body, room) };
}

function describeResult(fields: Record<string, Value>, room: number): StepView['result'] {
  // A twin such as `systemoutjson` says again what its text does.
  const isTwin = (path: string) => path.endsWith('json') && Object.hasOwn(fields, path.slice(0, -'json'.length));
  return Object.keys(fields)
    .filter((path) => RESULT_FIELD.test(path) && !isTwin(path) && fields[path] !== '')
    .map((path) => [path, cutValue(fields[path] ?? null, room)]);
}
