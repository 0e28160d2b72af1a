import { setTimeout as sleep } from 'node:timers/promises';
import type { Frame, Locator } from 'playwright-core';
import { InputError, type Place, type StepContext, StepError } from '../../src/contract/executor.ts';
import { messageOf } from '../../src/support/errors.ts';
import { LONGEST_TIMER } from '../../src/values/duration.ts';
import { fromPlain } from '../../src/values/plain.ts';
import { toText } from '../../src/values/text.ts';
import type { Mapping } from '../../src/values/value.ts';
import { describeFailure } from './failure.ts';
import type { ElementAction, Find } from './input.ts';
import { acrossNavigations } from './page.ts';

const POLL_MS = 50;
/** How long an element that is there may take to become visible, still and enabled. */
const READY_TIMEOUT_MS = 5000;

export interface Target {
  readonly element: Locator;
  readonly options: { readonly timeout: number; readonly signal: AbortSignal };
}

/** The first element that matches. As in Venom, only `syncTimeout` waits for one to appear. */
export async function findOne(
  frame: Frame,
  elementAction: ElementAction,
  path: (string | number)[],
  signal: AbortSignal,
): Promise<Target> {
  const { find = '', syncTimeout = 0 } = elementAction;
  const place = [...path, 'find'];
  const matches = locate(frame, find);
  const deadline = performance.now() + syncTimeout * 1000;
  while ((await acrossNavigations(() => countMatches(matches, place), signal)) === 0) {
    if (performance.now() >= deadline) {
      throw new StepError(`no element matches ${selectorOf(find)}${syncTimeout ? ` within ${syncTimeout} s` : ''}`, {
        place,
      });
    }
    await sleep(POLL_MS, undefined, { signal });
  }
  return { element: matches.first(), options: { timeout: Math.max(READY_TIMEOUT_MS, syncTimeout * 1000), signal } };
}

/** How many elements match, and what the first shows and holds. */
export function findAll(frame: Frame, find: Find, signal: AbortSignal): Promise<Mapping> {
  return acrossNavigations(async () => {
    await frame.waitForLoadState('domcontentloaded', { signal });
    return describeMatches(locate(frame, find));
  }, signal);
}

export async function pause(seconds: number | undefined, { signal }: StepContext): Promise<undefined> {
  if (seconds !== undefined && seconds > 0) await sleep(Math.min(seconds * 1000, LONGEST_TIMER), undefined, { signal });
}

async function describeMatches(matches: Locator): Promise<Mapping> {
  await countMatches(matches, ['action', 'find']);
  // Read everything in one call, since the page may change between two.
  const { count, text, value } = await matches.evaluateAll((elements) => {
    const [first] = elements;
    const isShown = (first?.closest('select') ?? first)?.checkVisibility({ visibilityProperty: true });
    // biome-ignore lint/performance/useDomNodeTextContent: a step reads what a visitor would see.
    const text = isShown ? (first.innerText ?? first.textContent) : '';
    return { count: elements.length, text, value: first?.value };
  });
  return { find: count, text: String(text).replaceAll('\u00a0', ' ').trim(), value: toText(fromPlain(value)) };
}

function locate(frame: Frame, find: Find): Locator {
  const engine = typeof find !== 'string' && find.locator === 'XPATH' ? 'xpath' : 'css';
  return frame.locator(`${engine}=${selectorOf(find)}`);
}

function selectorOf(find: Find): string {
  return typeof find === 'string' ? find : (find.selector ?? '');
}

async function countMatches(matches: Locator, place: Place): Promise<number> {
  try {
    return await matches.count();
  } catch (error) {
    const isMalformed = /while parsing|not a valid|SyntaxError/.test(messageOf(error));
    throw isMalformed ? new InputError(`invalid selector: ${describeFailure(error)}`, place) : error;
  }
}
