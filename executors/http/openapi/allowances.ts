import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { isWaiverPath, type Waiver, waives } from '../../../src/openapi/check/waivers.ts';
import { OpenApiError } from '../../../src/openapi/document/error.ts';
import { nameOf, type OperationEntry } from '../../../src/openapi/document/model.ts';
import { documentedAs, statusesOf } from '../../../src/openapi/document/operation.ts';
import type { Document } from '../../../src/openapi/load.ts';
import type { Violation } from '../../../src/openapi/schema/violation.ts';
import type { StepInput } from '../input.ts';

/** What one response broke, before anything is waived. */
export interface Verdict {
  readonly entry: OperationEntry;
  readonly status: number;
  readonly violations: readonly Violation[];
}

/** The violations that a step lets pass, by `waivers` and `allow_undocumented`. */
export class Allowances {
  readonly #waivers: ReadonlyMap<Waiver, OperationEntry>;
  readonly #statuses: readonly number[];
  readonly #document: Document;

  constructor(step: StepInput, document: Document) {
    this.#waivers = readWaivers(step, document);
    this.#statuses = step.allow_undocumented ?? [];
    this.#document = document;
  }

  waiversOf(entry: OperationEntry): Waiver[] {
    return [...this.#waivers].flatMap(([waiver, own]) => (own === entry ? waiver : []));
  }

  remainingOf({ entry, status, violations }: Verdict): Violation[] {
    const waivers = this.waiversOf(entry);
    return violations.filter((violation) => {
      const isExpected = violation.subject === 'the status' && this.#statuses.includes(status);
      return !isExpected && !waivers.some((waiver) => waives(waiver, violation, status));
    });
  }

  /** A flaw may show in some responses only. So a waiver gets one note in a run, and none once it has been needed. */
  async noteNeedlessWaivers({ entry, status, violations }: Verdict, context: StepContext): Promise<void> {
    const key = `openapi waivers:${this.#document.path}`;
    const settled = await context.resource(key, { scope: 'run', open: () => new Set<string>(), close() {} });
    for (const waiver of this.waiversOf(entry)) {
      const name = `${waiver.path} in ${nameOf(entry)}`;
      if (violations.some((violation) => waives(waiver, violation, status))) settled.add(name);
      const sign = settled.has(name) ? undefined : signOfMending(waiver, entry, status);
      if (sign === undefined) continue;
      settled.add(name);
      context.note(`the waiver of ${name} may no longer be needed: ${sign}`, 'waivers');
    }
  }
}

function signOfMending({ path }: Waiver, entry: OperationEntry, status: number): string | undefined {
  const waivedStatus = /^status (\d+)/.exec(path)?.[1];
  if (waivedStatus && documentedAs(Number(waivedStatus), statusesOf(entry))) return 'the document has that status';
  const isSuccess = status < 300 && documentedAs(status, statusesOf(entry)) !== undefined;
  return isSuccess && !waivedStatus ? 'this response does not have the flaw' : undefined;
}

/** A step's waivers, each with its operation. Throws if one could never apply. */
export function readWaivers({ waivers = [] }: StepInput, document: Document): Map<Waiver, OperationEntry> {
  return new Map(waivers.map((waiver, index) => [waiver, entryOf(waiver, index, document)]));
}

function entryOf({ operation, path, reason }: Waiver, index: number, document: Document): OperationEntry {
  if (reason.trim() === '') throw new InputError('a waiver needs a reason', ['waivers', index, 'reason']);
  if (!isWaiverPath(path)) {
    const forms = '$.items[*].price, header Location, Content-Type, body or status 500';
    throw new InputError(`"${path}" is nothing that can be waived; write it like ${forms}`, ['waivers', index, 'path']);
  }
  try {
    return document.find(operation);
  } catch (error) {
    if (error instanceof OpenApiError || !(error instanceof InputError)) throw error;
    throw new InputError(error.message, ['waivers', index, 'operation']);
  }
}
