import { FIELD_STATES, type FieldState, type JsonStepStrength, type StepStrength } from '../contract/strength.ts';
import type { Hider } from '../report/secrets/hider.ts';
import type { PassedStep } from '../run/frame.ts';
import type { StepResult } from '../run/outcome.ts';
import { formatJson } from '../values/json/format.ts';
import { toText } from '../values/text.ts';
import type { Mapping, Value } from '../values/value.ts';
import { isNamedBy, nameOfPlace, surveyFields } from './fields.ts';
import { partsOfOutput } from './output-parts.ts';
import { type Part, partsOfPayload } from './parts.ts';
import { type Suggestion, suggestAssertions, writeSuggestion } from './suggest.ts';
import { type Contract, changesAt, Trials, type Verdict } from './trials.ts';
import { Rehearsal } from './watchers.ts';

/** A contract has the body written, copied and validated again. */
const CONTRACT_PASSES = 3;

/** What is kept of a step until it is reported. It holds none of the result, and nothing is hidden in it yet. */
interface Findings {
  readonly changes: number;
  readonly noticed: number;
  readonly fields: readonly (readonly [name: string, state: FieldState])[];
  readonly missed: JsonStepStrength['missed'];
  readonly idle: readonly Value[];
  readonly suggestions: readonly Suggestion[];
  readonly isPartial: boolean;
}

/** Changes the result of a step that has passed, one thing at a time. Gives nothing for a step that is not judged. */
export async function measureStrength(passed: PassedStep, hider: Hider): Promise<StepStrength | undefined> {
  const { step, frame, outcome } = passed;
  const { result } = outcome;
  const parts = result && !result.isError && !frame.hook ? partsOf(passed, result) : [];
  if (!result || parts.length === 0) return undefined;

  const { fields, size, isPartial } = surveyFields(parts);
  const trials = new Trials(await new Rehearsal(passed, result).findWatchers(), contractOf(passed, size));
  for (const part of parts) await trials.discountLayout(part);
  const verdicts: Verdict[] = [];
  for (const field of fields) {
    if (isNamedBy(step.ignoredFields, field)) verdicts.push({ field, state: 'ignored', trials: [] });
    else if (field.places.some((place) => changesAt(place).length > 0)) verdicts.push(await trials.judge(field));
  }

  const tried = verdicts.flatMap((verdict) => verdict.trials);
  const missed = tried.filter(({ noticedBy }) => noticedBy === undefined);
  const findings = {
    changes: tried.length,
    noticed: tried.length - missed.length,
    fields: verdicts.map(({ field, state }) => [field.name, state] as const),
    missed: missed.map(({ place, kind }) => ({ path: nameOfPlace(place), change: kind })),
    idle: trials.idle.map(({ assertion }) => assertion ?? null),
    suggestions: suggestFor(passed, result.root, verdicts),
    isPartial,
  };
  const { source, start } = step.node;
  return recordOf(findings, { file: source.path, line: source.lineAt(start).line }, hider);
}

/** A step with nothing to hold its result against only prepares, and has no parts. */
function partsOf({ step, action, outcome }: PassedStep, { root }: StepResult): Part[] {
  const isChecked = step.hasOwnAssertions || step.sharedAssertions.length > 0 || outcome.verify !== undefined;
  if (action.kind === 'user') return isChecked ? partsOfOutput(root) : [];
  const payload = action.kind === 'builtin' ? action.executor.payload : undefined;
  return payload && (isChecked || payload.isAlwaysJudged) ? partsOfPayload(root, payload) : [];
}

function contractOf({ outcome: { verify }, assertions }: PassedStep, size: number): Contract | undefined {
  if (!verify) return undefined;
  // It is asked only about changes under which every assertion holds.
  const judged = assertions.map(({ assertion }) => ({ text: toText(assertion), holds: true }));
  const failsOn = ({ result }: Mapping) => {
    try {
      return verify(judged, result as Mapping).length > 0;
    } catch {
      return true;
    }
  };
  return { work: size * CONTRACT_PASSES, failsOn };
}

function suggestFor({ step, frame }: PassedStep, root: Mapping, verdicts: readonly Verdict[]): Suggestion[] {
  if (!verdicts.some(({ state }) => state === 'unchecked')) return [];
  // A step's first assertion takes the place of the default one on its status.
  const isWanted = ({ state, field }: Verdict) =>
    state === 'unchecked' || (!step.hasOwnAssertions && field.places[0]?.part.isStatus);
  const hasOtherInput = frame.collector !== undefined || frame.chain.length > 0 || frame.run.seed.isUsed;
  const fields = verdicts.filter(isWanted).map(({ field }) => field);
  return suggestAssertions(root, fields, hasOtherInput);
}

function recordOf(findings: Findings, place: Pick<StepStrength, 'file' | 'line'>, hider: Hider): StepStrength {
  const { changes, noticed, idle } = findings;
  const hasGaps = noticed < changes || idle.length > 0;
  return { ...place, changes, noticed, hasGaps, describe: () => describe(findings, hider) };
}

function describe(findings: Findings, { hideInText, hideInValue }: Hider): JsonStepStrength {
  const { changes, noticed, fields, missed, idle, suggestions, isPartial } = findings;
  const namesOf = (wanted: FieldState) => fields.flatMap(([name, state]) => (state === wanted ? hideInText(name) : []));
  const states = Object.fromEntries(FIELD_STATES.map((state) => [state, namesOf(state)]));
  const isSecret = (text: string) => hideInText(text) !== text;
  return {
    changes,
    noticed,
    ...(states as Record<FieldState, string[]>),
    idle: idle.map(hideInValue).map((assertion) => (typeof assertion === 'string' ? assertion : formatJson(assertion))),
    missed: missed.map(({ path, change }) => ({ path: hideInText(path), change })),
    suggestions: suggestions.flatMap((one) => writeSuggestion(one, isSecret) ?? []),
    ...(isPartial && { isPartial }),
  };
}
