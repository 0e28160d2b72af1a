// The part of `run` and `merge` that is loaded only for strength.
import type { JsonReport } from '../contract/json-report.ts';
import type { Reporter, Shard } from '../contract/reporter.ts';
import type { JsonStrength } from '../contract/strength.ts';
import type { Toolbox } from '../plugins/toolbox.ts';
import { Credentials } from '../report/secrets/credentials.ts';
import type { Hider } from '../report/secrets/hider.ts';
import { isTooWeak, StrengthLog } from '../report/strength/log.ts';
import { formatStrength, verdictLines } from '../report/strength/text.ts';
import type { PassedStep } from '../run/frame.ts';
import { measureStrength } from '../strength/measure.ts';
import { guardPluginHelpers } from '../strength/plugin-helpers.ts';

interface StrengthVerdict {
  readonly strength: JsonStrength;
  readonly isTooWeak: boolean;
  /** For the console. */
  readonly text: string;
}

/** Measures the steps of a run, and adds up those that are reported. */
export function followStrength(minimum: number | undefined, hider: Hider, toolbox: Toolbox) {
  const withoutPluginHelpers = guardPluginHelpers(toolbox);
  const log = new StrengthLog();
  const reporter: Reporter = { onCaseEnd: ({ steps }) => log.addRecords(steps) };
  return {
    reporter,
    measure: (passed: PassedStep) => withoutPluginHelpers(() => measureStrength(passed, hider)),
    conclude(shard: Shard | undefined): StrengthVerdict {
      const strength = log.summary(minimum);
      const text = formatStrength(strength, listingOf(log, hider.hideInText), shard);
      return { strength, isTooWeak: isTooWeak(strength, shard), text };
    },
  };
}

/** Gives a merged report the strength of its steps, and fails it if that is too low. Returns the text for the console. */
export function addStrength(merged: JsonReport, minimum: number | undefined): string {
  const log = new StrengthLog();
  log.addReport(merged);
  merged.strength = log.summary(minimum);
  if (isTooWeak(merged.strength)) merged.status = 'FAIL';
  // Titles in a JSON report hold the credentials that no suite declares.
  const { hideInText } = new Credentials();
  return formatStrength(merged.strength, listingOf(log, hideInText));
}

export function describeShortfall(strength: JsonStrength, shard: Shard | undefined): string | undefined {
  return isTooWeak(strength, shard) ? verdictLines(strength).join('\n') : undefined;
}

function listingOf({ weakest, unlisted }: StrengthLog, hide: Hider['hideInText']) {
  return { weakest: weakest.map((step) => ({ ...step, title: hide(step.title) })), unlisted };
}
