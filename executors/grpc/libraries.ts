import type * as Protobuf from '@bufbuild/protobuf';
import type * as Wire from '@bufbuild/protobuf/wire';
import type * as WellKnown from '@bufbuild/protobuf/wkt';
import type { StepContext } from '../../src/contract/executor.ts';

/** The parts of the package that knows protobuf's binary and JSON forms. */
export interface Libraries {
  readonly protobuf: typeof Protobuf;
  readonly wire: typeof Wire;
  readonly wellKnown: typeof WellKnown;
}

export function loadLibraries({ loadPeer }: StepContext): Libraries {
  return {
    protobuf: loadPeer('@bufbuild/protobuf') as typeof Protobuf,
    wire: loadPeer('@bufbuild/protobuf/wire') as typeof Wire,
    wellKnown: loadPeer('@bufbuild/protobuf/wkt') as typeof WellKnown,
  };
}

/** The values of one length-delimited field, from a message whose type is not at hand. */
export function fieldIn(message: Uint8Array, wanted: number, { wire }: Libraries): Uint8Array[] {
  const reader = new wire.BinaryReader(message);
  const values: Uint8Array[] = [];
  while (reader.pos < reader.len) {
    const [number, type] = reader.tag();
    if (number === wanted) values.push(reader.bytes());
    else reader.skip(type, number);
  }
  return values;
}
