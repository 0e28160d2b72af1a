/** The operations of an OpenAPI document, for counting which of them a run calls. */
export interface ContractOutline {
  /** Relative to the working directory. */
  readonly file: string;
  readonly title: string;
  readonly operations: readonly {
    /** `GET /users/{id}`. */
    readonly name: string;
    readonly id?: string;
    /** `200`, `4XX`, `default`. */
    readonly statuses: readonly string[];
  }[];
}

/** A request that got an answer. */
export interface ContractCall {
  readonly operation: string;
  /** The documented status that the answer falls under, or else its own. */
  readonly status: string;
}

export type JsonTally = { hit: number; total: number };

/** The `coverage` of the JSON report. */
export type JsonCoverage = {
  /** Of the operations of all documents, rounded down to one decimal. 0 where there are none. */
  percent: number;
  operations: JsonTally;
  /** Documented statuses only. */
  statuses: JsonTally;
  /** The percentage that was asked for. A shard records it, and leaves the verdict to `merge`. */
  minimum?: number;
  documents: JsonDocumentCoverage[];
};

export type JsonDocumentCoverage = {
  file: string;
  title: string;
  /** All that the document has, in its order. */
  operations: JsonOperationCoverage[];
};

export type JsonOperationCoverage = {
  /** `GET /users/{id}`. */
  name: string;
  /** Its operationId. */
  id?: string;
  /** 0 if it was missed. */
  calls: number;
  /** Every documented status, and after them any other that was answered. */
  statuses: { status: string; calls: number; documented: boolean }[];
};
