import type {
  ContractCall,
  ContractOutline,
  JsonCoverage,
  JsonDocumentCoverage,
  JsonOperationCoverage,
  JsonTally,
} from '../contract/coverage.ts';

type Operations = Map<string, JsonOperationCoverage>;

/** Counts the calls that a run makes to the operations of its OpenAPI documents. */
export class CoverageLog {
  readonly #documents = new Map<string, { title: string; operations: Operations }>();

  /** Counts a call. Without one, it only adds the document's operations to the total. */
  note = ({ file, title, operations }: ContractOutline, call?: ContractCall): void => {
    if (!this.#documents.has(file)) this.add({ file, title, operations: operations.map(uncalled) });
    if (!call) return;
    const statuses = [{ status: call.status, calls: 1, documented: false }];
    this.add({ file, title, operations: [{ name: call.operation, calls: 1, statuses }] });
  };

  add({ file, title, operations }: JsonDocumentCoverage): void {
    const document = this.#documents.get(file) ?? { title, operations: new Map() };
    this.#documents.set(file, document);
    for (const operation of operations) addOperation(document.operations, operation);
  }

  /** Nothing if no document was used and no minimum asked for. */
  summary(minimum: number | undefined): JsonCoverage | undefined {
    if (this.#documents.size === 0 && minimum === undefined) return undefined;
    const documents = [...this.#documents]
      .map(([file, { title, operations }]) => ({ file, title, operations: [...operations.values()] }))
      .sort((a, b) => (a.file < b.file ? -1 : 1));
    const tallies = talliesOf(documents.flatMap((document) => document.operations));
    return { percent: percentOf(tallies.operations), ...tallies, ...(minimum !== undefined && { minimum }), documents };
  }
}

/** Unless a minimum is given, the highest that one of the parts was run with holds. */
export function mergeCoverage(parts: readonly JsonCoverage[], given: number | undefined): JsonCoverage | undefined {
  const log = new CoverageLog();
  for (const document of parts.flatMap(({ documents }) => documents)) log.add(document);
  const recorded = parts.flatMap(({ minimum }) => (minimum === undefined ? [] : Number(minimum)));
  return log.summary(given ?? (recorded.length > 0 ? Math.max(...recorded) : undefined));
}

/** One of several shards sees only its own calls, so it never falls short. */
export function fallsShort(coverage: JsonCoverage | undefined, shard?: { readonly total: number }): boolean {
  if (!coverage?.minimum || (shard && shard.total > 1)) return false;
  const { hit, total } = coverage.operations;
  return total === 0 || (hit * 100) / total < coverage.minimum;
}

export function talliesOf(operations: readonly JsonOperationCoverage[]) {
  const statuses = operations.flatMap((operation) => operation.statuses).filter(({ documented }) => documented);
  return { operations: tallyOf(operations), statuses: tallyOf(statuses) };
}

/** Rounded down, so that 100 means all. */
export function percentOf({ hit, total }: JsonTally): number {
  return total === 0 ? 0 : Math.floor((hit * 1000) / total) / 10;
}

function tallyOf(counted: readonly { readonly calls: number }[]): JsonTally {
  return { hit: counted.filter(({ calls }) => calls > 0).length, total: counted.length };
}

function uncalled({ name, id, statuses }: ContractOutline['operations'][number]): JsonOperationCoverage {
  const documented = statuses.map((status) => ({ status, calls: 0, documented: true }));
  return { name, ...(id !== undefined && { id }), calls: 0, statuses: documented };
}

function addOperation(operations: Operations, added: JsonOperationCoverage): void {
  const sum = operations.get(added.name) ?? { ...added, calls: 0, statuses: [] };
  operations.set(added.name, sum);
  sum.calls += added.calls;
  for (const status of added.statuses) {
    const known = sum.statuses.find((other) => other.status === status.status);
    if (known) known.calls += status.calls;
    else sum.statuses.push({ ...status });
  }
}
