import { slugOf } from '../../values/slug.ts';
import type { Mapping } from '../../values/value.ts';
import { type Operation, signatureOf } from '../document/model.ts';
import { statusAssertion, successAssertion } from '../request/success.ts';
import { documents } from './harm.ts';
import { RequestWriter, type WritingOptions } from './requests.ts';
import type { Call, Scenario } from './scenario.ts';
import { inKeyOrder } from './steps.ts';

export interface GeneratedCase {
  readonly remark?: string;
  readonly keys: Mapping;
}

/** Names cases. Templates address a case by its slug, which must be its own and start with a letter. */
export class Titles {
  readonly #slugs = new Set<string>();
  readonly #ofOperations = new Map<Operation, string>();

  constructor(operations: Iterable<Operation>) {
    for (const operation of operations) {
      const { id = '' } = operation;
      this.#ofOperations.set(operation, this.take(/^[a-z]/i.test(id) ? id : signatureOf(operation)));
    }
  }

  of(operation: Operation): string {
    return this.#ofOperations.get(operation) ?? '';
  }

  take(text: string): string {
    const wanted = text.replace(/\{{2,}/g, '{');
    let title = wanted;
    for (let count = 2; this.#slugs.has(slugOf(title)); count++) title = `${wanted} ${count}`;
    this.#slugs.add(slugOf(title));
    return title;
  }
}

/** One case for each operation, in which it is to succeed. */
export function positiveCases(scenario: Scenario, titles: Titles, options: WritingOptions): Map<Call, GeneratedCase> {
  const writer = new RequestWriter(scenario, options, (producer) => titles.of(producer));
  const caseOf = (call: Call): GeneratedCase => {
    const { operation, skip } = call;
    const step = {
      ...writer.request(call),
      ...(options.extended && { assertions: [successAssertion(operation)] }),
      ...insistingOnCreation(operation, scenario),
      ...writer.captures(operation),
    };
    const keys = { name: titles.of(operation), ...tagsOf(operation), ...(skip && { skip }), steps: [inKeyOrder(step)] };
    return { remark: operation.part.get('summary').text, keys };
  };
  return new Map([...scenario.calls.values()].map((call) => [call, caseOf(call)]));
}

/** A POST that documents both 200 and 201 answers 200 with a thing that was there, which later cases must not get. */
export function insistingOnCreation(operation: Operation, { ownership }: Scenario): Mapping {
  const mayFindOne = operation.method === 'POST' && documents(operation, '200') && documents(operation, '201');
  return mayFindOne && ownership.isCreator(operation) ? { assertions: [statusAssertion(['201'])] } : {};
}

function tagsOf({ part }: Operation): Mapping {
  const written = Array.isArray(part.get('tags').value) ? part.get('tags').texts() : [];
  const tags = written.map(slugOf).filter((tag) => tag !== '');
  return tags.length > 0 ? { tags } : {};
}
