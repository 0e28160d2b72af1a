import type { Mapping } from '../../values/value.ts';
import type { Operation } from '../document/model.ts';
import { statusAssertion } from '../request/success.ts';
import { type GeneratedCase, insistingOnCreation, type Titles } from './cases.ts';
import { endsInVariable } from './dependencies/paths.ts';
import { documents } from './harm.ts';
import { RequestWriter, type WritingOptions } from './requests.ts';
import type { Call, Scenario } from './scenario.ts';
import { inKeyOrder } from './steps.ts';

/** One more case for an operation. */
export interface Trial {
  /** What follows the operation's name in that of the case. */
  readonly title: string;
  readonly steps: readonly Mapping[];
}

export interface TrialContext extends WritingOptions {
  readonly scenario: Scenario;
  readonly writer: RequestWriter;
}

/** A kind of cases that run by their tag alone. */
export interface Group {
  readonly tag: string;
  trialsOf(call: Call, context: TrialContext): Trial[];
}

/** The cases of a group, between those that create the things they need and those that delete them again. */
export function groupCases(group: Group, scenario: Scenario, titles: Titles, options: WritingOptions): GeneratedCase[] {
  const { tag } = group;
  const calls = [...scenario.calls.values()].filter(({ skip }) => skip === undefined);
  const setUpTitles = new Map(
    calls.map(({ operation }) => [operation, titles.take(`${tag} set-up ${titles.of(operation)}`)]),
  );
  const writer = new RequestWriter(scenario, options, (producer) => setUpTitles.get(producer) ?? '');
  const context = { ...options, scenario, writer };
  const trials = new Map(calls.map((call) => [call, group.trialsOf(call, context)]));
  const needed = producersFor(
    calls.filter((call) => trials.get(call)?.length),
    scenario,
  );

  const caseOf = (name: string, steps: readonly Mapping[]) => ({
    keys: { name, tags: [tag], steps: steps.map(inKeyOrder) },
  });
  return calls.flatMap((call) => {
    const { operation } = call;
    const name = titles.of(operation);
    const cases = (trials.get(call) ?? []).map(({ title, steps }) => caseOf(titles.take(`${name} ${title}`), steps));
    if (needed.has(operation)) {
      cases.push(
        caseOf(setUpTitles.get(operation) ?? '', [{ ...setUpStep(call, context), ...writer.captures(operation) }]),
      );
    }
    if (creatorUndoneBy(call, scenario) && call.dependencies.every(({ producer }) => needed.has(producer))) {
      cases.push(caseOf(titles.take(`${tag} tear-down ${name}`), [tearDownStep(writer.request(call))]));
    }
    return cases;
  });
}

/** Set-up is not held to the document, so that a flaw in its answer does not hide those of the cases that need it. */
export function setUpStep(call: Call, { scenario, writer }: TrialContext): Mapping {
  const { operation } = call;
  // A 201 where only 200 is documented is such a flaw. The reverse may mean that the service found an old thing.
  const takesAnySuccess = operation.method === 'PUT' || (operation.method === 'POST' && documents(operation, '200'));
  return {
    ...writer.request(call, { isRepeated: true }),
    validate: 'none',
    ...(takesAnySuccess && { assertions: [statusAssertion(['2XX'])] }),
    ...insistingOnCreation(operation, scenario),
  };
}

/** The thing may be gone already, or still be in use. */
export function tearDownStep(request: Mapping): Mapping {
  return { ...request, validate: 'none', assertions: [statusAssertion(['2XX', '3XX', '4XX'])] };
}

/** The call that created the very thing which this one deletes. */
export function creatorUndoneBy({ operation, skip }: Call, { ownership, calls }: Scenario): Call | undefined {
  if (operation.method !== 'DELETE' || skip !== undefined || !endsInVariable(operation)) return undefined;
  const creator = ownership.ownTargetOf(operation)?.producer;
  return creator && calls.get(creator);
}

function producersFor(consumers: readonly Call[], { calls }: Scenario): Set<Operation> {
  const producers = new Set(consumers.flatMap(({ dependencies }) => dependencies.map(({ producer }) => producer)));
  for (const operation of producers) {
    for (const { producer } of calls.get(operation)?.dependencies ?? []) producers.add(producer);
  }
  return producers;
}
