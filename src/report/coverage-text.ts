import type { JsonCoverage, JsonDocumentCoverage, JsonOperationCoverage } from '../contract/coverage.ts';
import type { Shard } from '../contract/reporter.ts';
import { printableLine } from '../diagnostics/printable.ts';
import { fallsShort, percentOf, talliesOf } from './coverage.ts';

const MAX_LISTED = 15;

/** The lines about coverage above the totals of the console. */
export function coverageLines(coverage: JsonCoverage | undefined, shard: Shard | undefined): string[] {
  if (!coverage) return [];
  const lines = [...coverage.documents.flatMap(documentLines), ...verdictLines(coverage, shard)];
  return lines.length > 0 ? [...lines.map(printableLine), ''] : [];
}

function documentLines({ file, operations }: JsonDocumentCoverage): string[] {
  const { operations: called, statuses } = talliesOf(operations);
  const ofOperations = `${called.hit} of ${called.total} operations (${percentOf(called)}%)`;
  const missed = operations.filter(({ calls }) => calls === 0).map(({ name, id }) => (id ? `${name} (${id})` : name));
  return [
    `Coverage of ${file}: ${ofOperations}, ${statuses.hit} of ${statuses.total} statuses`,
    ...listed('not called', missed),
    ...listed('not seen', operations.flatMap(unseenStatuses)),
  ];
}

function unseenStatuses({ name, calls, statuses }: JsonOperationCoverage): string[] {
  const unseen = statuses.filter((status) => status.calls === 0).map(({ status }) => status);
  return calls > 0 && unseen.length > 0 ? [`${name} → ${unseen.join(', ')}`] : [];
}

function listed(label: string, items: readonly string[]): string[] {
  const more = items.length > MAX_LISTED ? [`and ${items.length - MAX_LISTED} more, which the JSON report lists`] : [];
  return [...items.slice(0, MAX_LISTED), ...more].map((item, index) => `  ${(index ? '' : label).padEnd(12)}${item}`);
}

function verdictLines(coverage: JsonCoverage, shard: Shard | undefined): string[] {
  const { minimum, percent, documents } = coverage;
  if (minimum && shard && shard.total > 1) return [`The minimum coverage of ${minimum}% is left to krait merge.`];
  if (!fallsShort(coverage)) return [];
  if (documents.length === 0) return [`A coverage of ${minimum}% is asked for, and no step used an OpenAPI document.`];
  return [`The coverage of ${percent}% is below the minimum of ${minimum}%.`];
}
