import pg from 'pg';

export interface ArrayType {
  readonly itemTypeId: number;
  readonly delimiter: string;
}

/** Through a domain to its base, both for the array and for its items. */
const ARRAY_TYPES = `
  SELECT asked.oid, coalesce(nullif(item.typbasetype, 0), item.oid), item.typdelim
  FROM pg_catalog.pg_type AS asked
  JOIN pg_catalog.pg_type AS list ON list.oid = coalesce(nullif(asked.typbasetype, 0), asked.oid)
  JOIN pg_catalog.pg_type AS item ON item.oid = list.typelem
  WHERE list.typcategory = 'A' AND asked.oid = ANY($1::oid[])`;

/** None of the types that pg has a name for is an array. */
const PLAIN_TYPES = new Set<number>(Object.values(pg.types.builtins));

/** Knows which types are arrays. Those of enums and domains differ between databases, so the server is asked. */
export class ArrayTypes {
  readonly #byId = new Map<number, ArrayType | undefined>();

  async learn(client: pg.Client, typeIds: readonly number[]): Promise<void> {
    const unknown = typeIds.filter((id) => !PLAIN_TYPES.has(id) && !this.#byId.has(id));
    if (unknown.length === 0) return;
    const { rows } = await client.query({ text: ARRAY_TYPES, values: [unknown], rowMode: 'array' });
    for (const id of unknown) this.#byId.set(id, undefined);
    for (const [id, item, delimiter] of rows) this.#byId.set(Number(id), { itemTypeId: Number(item), delimiter });
  }

  get(typeId: number): ArrayType | undefined {
    return this.#byId.get(typeId);
  }
}

/** The types that the server infers for a statement's placeholders. pg has no call for it, but lets a query speak for itself. */
export function describeParameters(client: pg.Client, text: string): Promise<number[]> {
  let typeIds: number[] = [];
  const keep = ({ dataTypeIDs }: { dataTypeIDs: number[] }) => {
    typeIds = dataTypeIDs;
  };
  const described = new Promise<number[]>((resolve, reject) => {
    const request = {
      submit(connection: pg.Connection) {
        connection.on('parameterDescription', keep);
        connection.parse({ name: '', text, types: [] }, true);
        connection.describe({ type: 'S', name: '' }, true);
        connection.sync();
      },
      handleRowDescription() {},
      handleError: reject,
      handleReadyForQuery: () => resolve(typeIds),
    };
    client.query(request);
  });
  return described.finally(() => client.connection.off('parameterDescription', keep));
}
