import pg from 'pg';

/** The part of pg's connection that carries a COPY's data, which its types leave out. */
interface CopyChannel {
  sendCopyFromChunk(chunk: Buffer): void;
  endCopyFrom(): void;
}

/** A server takes no message of more than 1 GB, and holds each whole. */
const CHUNK_LENGTH = 1 << 20;

/** Runs a `COPY … FROM stdin`, and gives the number of rows. Left to itself, pg tells the server that there is no data. */
export function copyIn(client: pg.Client, sql: string, data: string): Promise<number> {
  const bytes = Buffer.from(data);
  const handleCopyInResponse = (channel: CopyChannel) => {
    for (let start = 0; start < bytes.length; start += CHUNK_LENGTH) {
      channel.sendCopyFromChunk(bytes.subarray(start, start + CHUNK_LENGTH));
    }
    channel.endCopyFrom();
  };
  return new Promise((resolve, reject) => {
    const query = Object.assign(new pg.Query(sql), { handleCopyInResponse });
    query.on('error', reject).on('end', ({ rowCount }) => resolve(rowCount ?? 0));
    client.query(query);
  });
}
