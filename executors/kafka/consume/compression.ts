import { compressionsAlgorithms } from '@platformatic/kafka';
import { decompress as decompressZstd } from 'fzstd';

// Java's snappy starts with this mark and two version numbers. Blocks follow, each with its length before it.
const JAVA_SNAPPY_MARK = Buffer.from('\x82SNAPPY\0', 'latin1');
const JAVA_SNAPPY_HEADER_BYTES = 16;
const LENGTH_BYTES = 4;

const { snappy, zstd } = compressionsAlgorithms;
const decompressSnappyBlock = snappy.decompressSync;

/** Fills two gaps in the client's table of codecs: Java's snappy, and zstd where Node has none. */
export function completeCodecs(): void {
  Object.assign(snappy, { decompressSync: decompressSnappy });
  if (!zstd.available) Object.assign(zstd, { decompressSync: (data: Buffer) => Buffer.from(decompressZstd(data)) });
}

function decompressSnappy(data: Buffer): Buffer {
  if (!data.subarray(0, JAVA_SNAPPY_MARK.length).equals(JAVA_SNAPPY_MARK)) return decompressSnappyBlock(data);
  const blocks: Buffer[] = [];
  for (let offset = JAVA_SNAPPY_HEADER_BYTES; offset < data.length; ) {
    const start = offset + LENGTH_BYTES;
    offset = start + data.readUInt32BE(offset);
    blocks.push(decompressSnappyBlock(data.subarray(start, offset)));
  }
  return Buffer.concat(blocks);
}
