import type { StepView, Timed } from '../../view.ts';
import { box, type Child, code, fold, formatDuration, mark, place } from '../dom.ts';
import { exchangeMentions, stepMentions } from '../search.ts';
import { curlView, exchangeView } from './exchange.ts';
import { codeOrJson } from './json.ts';
import { errorView } from './problem.ts';
import { sequenceView } from './sequence.ts';
import { painterOf, strengthView } from './strength.ts';

export interface StepSetting {
  /** The run of the case, against whose time a step's bar is drawn. */
  readonly whole: Timed;
  /** The words of the search. A part that holds one starts open. */
  readonly words: readonly string[];
}

export function stepView(step: StepView, setting: StepSetting, isAlone = false): HTMLElement {
  const summary = [
    mark(step.status),
    box('span.title', step.title),
    step.retried.length > 0 && box('span.tag', 'retried'),
    box('span.track', place(box(`span.bar.${step.status}`), step, setting.whole)),
    box('span.time', formatDuration(step.duration)),
  ];
  const isOpen = isAlone || step.status === 'FAIL' || stepMentions(step, setting.words);
  return fold('step', summary, () => contentOf(step, setting), isOpen);
}

function contentOf(step: StepView, setting: StepSetting): Child[] {
  const { source, errors, exchanges, retried, curl, strength } = step;
  const sourceTitle = source && [box('span.title', 'Source'), box('span.faint.place', `${source.file}:${source.line}`)];
  return [
    ...errors.map(errorView),
    ...step.remarks.map((remark) => box('p.remark', remark)),
    step.diagram && sequenceView(step.diagram),
    ...step.steps.map((child) => stepView(child, setting)),
    step.assertions.length > 0 && box('ul.checks', ...step.assertions.map(checkView)),
    strength && strengthView(strength),
    ...retried.map((failed, index) =>
      fold('part', [box('span.title', `Attempt ${index + 1} failed`)], () => failed.map(errorView)),
    ),
    ...exchanges.map((exchange) =>
      exchange === exchanges.at(-1)
        ? exchangeView(exchange, true, painterOf(strength, 'result.body'))
        : exchangeView(exchange, exchangeMentions(exchange, setting.words)),
    ),
    ...step.result.map(([name, text]) => box('div', box('h4', name), codeOrJson(text, painterOf(strength, name)))),
    curl !== undefined && curlView(curl),
    sourceTitle && fold('part', sourceTitle, () => [code(source.text)]),
  ];
}

function checkView({ text, holds }: StepView['assertions'][number]): HTMLElement {
  return box('li', mark(holds ? 'PASS' : 'FAIL'), box('code', text));
}
