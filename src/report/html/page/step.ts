import type { JsonError } from '../../../contract/json-report.ts';
import type { StepView, Timed } from '../view.ts';
import { box, type Child, code, fold, formatDuration, mark, place } from './dom.ts';
import { curlView, exchangeView } from './exchange.ts';
import { codeOrJson } from './json.ts';
import { sequenceView } from './sequence.ts';

/** `whole` is the case, against whose time the step's bar is drawn. */
export function stepView(step: StepView, whole: Timed): HTMLElement {
  const attempts = step.retried.length > 0 && box('span.tag', 'retried');
  const bar = box('span.track', place(box(`span.bar.${step.status}`), step, whole));
  const summary = [
    mark(step.status),
    box('span.title', step.name),
    attempts,
    bar,
    box('span.time', formatDuration(step.duration)),
  ];
  return fold('step', summary, () => contentOf(step, whole), step.status === 'FAIL');
}

function contentOf(step: StepView, whole: Timed): Child[] {
  const { source, exchanges, retried, curl } = step;
  const sourceTitle = source && [box('span.title', 'Source'), box('span.faint', `${source.file}:${source.line}`)];
  // A failure inside a user executor is shown at the step where it happened.
  const errors = step.steps.some(({ status }) => status === 'FAIL') ? [] : step.errors;
  return [
    ...errors.map(errorView),
    ...step.remarks.map((remark) => box('p.remark', remark)),
    step.diagram && sequenceView(step.diagram),
    ...step.steps.map((child) => stepView(child, whole)),
    step.assertions.length > 0 && box('ul.checks', ...step.assertions.map(checkView)),
    ...retried.map((failed, index) =>
      fold('part', [box('span.title', `Attempt ${index + 1} failed`)], () => failed.map(errorView)),
    ),
    ...exchanges.map((exchange, index) => exchangeView(exchange, index === exchanges.length - 1)),
    ...step.result.map(([name, text]) => box('div', box('h4', name), codeOrJson(text))),
    curl !== undefined && curlView(curl),
    sourceTitle && fold('part', sourceTitle, () => [code(source.text)]),
  ];
}

function checkView({ text, holds }: StepView['assertions'][number]): HTMLElement {
  return box('li', mark(holds ? 'PASS' : 'FAIL'), box('code', text));
}

/** The frame is the console's, without the lines that the page shows in a better form. */
function errorView({ value, expected, actual }: JsonError): HTMLElement {
  const withoutCurl = value.replace(/\n *= curl .*(?:\n(?! *= ).*)*/, '');
  if (expected === undefined || actual === undefined) return box('div.error', code(withoutCurl));
  const frame = withoutCurl.replace(/(?<=\^)\n *\| (?:expected |- expected).*(?:\n *\|.*)*/, '');
  const sides = [sideView('Expected', expected, actual), sideView('Actual', actual, expected)];
  return box('div.error', code(frame), box('div.pair', ...sides));
}

/** Marks the lines that the other side does not have. */
function sideView(title: string, text: string, other: string): HTMLElement {
  const others = new Set(other.split('\n'));
  const block = code('', `.wraps.${title}`);
  for (const line of text.split('\n')) block.append(others.has(line) ? line : box('mark', line), '\n');
  return box('div', box('h4', title), block);
}
