import type { RunView, Status } from '../view.ts';
import { box, button, element, fold, formatDuration, place } from './dom.ts';
import type { Entry } from './entries.ts';

const SLOWEST = 5;
/** Cases narrower than this share of the run are drawn as one bar with their neighbours. */
const FINEST_SHARE = 0.002;
/** Start times are whole milliseconds, so one case may seem to begin before the last has ended. */
const CLOCK_SLACK_MS = 1;

interface Bar {
  readonly first: Entry;
  readonly status: Status;
  readonly start: number;
  duration: number;
  count: number;
}

/** One lane for each case that ran at the same time as the others. */
export function timelineView(run: RunView, entries: readonly Entry[], open: (entry: Entry) => void): HTMLElement {
  const content = () => {
    const ran = entries.filter(({ status }) => status !== 'SKIP');
    const lanes = lanesOf(ran.flatMap(runsOf), run.duration * FINEST_SHARE).map((bars) =>
      box('div.lane', ...bars.map((bar) => barView(bar, run, open))),
    );
    const slowest = ran.toSorted((a, b) => b.duration - a.duration).slice(0, SLOWEST);
    return [
      element('div.lanes', { role: 'img', 'aria-label': `Up to ${lanes.length} cases ran at once` }, ...lanes),
      box(
        'div.axis.faint',
        ...[0, 0.25, 0.5, 0.75, 1].map((share) => box('span', formatDuration(run.duration * share))),
      ),
      box(
        'div.slowest',
        box('span.faint', 'Slowest'),
        ...slowest.map((one) => button(`${one.title} ${formatDuration(one.duration)}`, () => open(one))),
      ),
    ];
  };
  return fold('timeline', [box('span.title', 'Timeline')], content);
}

function runsOf(entry: Entry): Entry[] {
  return [...(entry.failedRuns ?? []).map((failed) => ({ ...entry, ...failed })), entry];
}

function lanesOf(cases: readonly Entry[], finest: number): Bar[][] {
  const lanes: Bar[][] = [];
  const endOf = (bar?: Bar) => (bar ? bar.start + bar.duration : 0);
  for (const first of cases.toSorted((a, b) => a.start - b.start)) {
    const { status, start, duration } = first;
    const lane = lanes.find((bars) => endOf(bars.at(-1)) <= start + CLOCK_SLACK_MS);
    const last = lane?.at(-1);
    if (last?.status === status && start + duration - last.start < finest) {
      last.duration = start + duration - last.start;
      last.count++;
    } else if (lane) lane.push({ first, status, start, duration, count: 1 });
    else lanes.push([{ first, status, start, duration, count: 1 }]);
  }
  return lanes;
}

function barView(bar: Bar, run: RunView, open: (entry: Entry) => void): HTMLElement {
  const { first, status, count, duration } = bar;
  const title = `${first.title}${count > 1 ? ` and ${count - 1} more` : ''}: ${formatDuration(duration)}`;
  const node = element(`span.bar.${status}`, { title }, duration > run.duration / 12 && first.title);
  node.addEventListener('click', () => open(first));
  return place(node, bar, run);
}
