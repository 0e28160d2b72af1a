import type * as Grpc from '@grpc/grpc-js';
import { InputError } from '../../src/contract/executor.ts';
import { entriesOf, type Mapping, mappingOf } from '../../src/values/value.ts';

export function metadataOf(headers: Record<string, string>, grpc: typeof Grpc): Grpc.Metadata {
  const metadata = new grpc.Metadata();
  for (const [name, value] of entriesOf(headers)) {
    try {
      metadata.add(name, /-bin$/i.test(name) ? bytesIn(value) : value.trim());
    } catch {
      throw new InputError(`the header "${name}" holds a character that metadata cannot carry`, ['headers', name]);
    }
  }
  return metadata;
}

/** The values of a repeated name are joined, as Node has already done for most names. */
export function metadataAsText(metadata: Grpc.Metadata | undefined): Mapping {
  const textOf = (value: Grpc.MetadataValue) => (typeof value === 'string' ? value : value.toString('base64'));
  const entries = Object.entries(metadata?.toJSON() ?? {});
  return mappingOf(entries.map(([name, values]) => [name, values.map(textOf).join(', ')]));
}

/** As in Venom, a value that is not base64 stands for itself. */
function bytesIn(text: string): Buffer {
  return Buffer.from(text, /^[\w+/-]*={0,2}$/.test(text) && text.length % 4 !== 1 ? 'base64' : 'utf8');
}
