import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import type { KafkaInput } from '../input.ts';
import type { Codec } from './codec.ts';

/** A part without a codec is sent and read as it is. */
export interface Codecs {
  readonly key?: Codec;
  readonly value?: Codec;
}

/** `signal` ends the calls to the registry. */
export async function loadCodecs(input: KafkaInput, signal: AbortSignal, context: StepContext): Promise<Codecs> {
  const [wantedBy] = (['withAVRO', 'withSchema', 'withKeySchema'] as const).filter((key) => input[key]);
  if (!wantedBy) return {};
  if (!input.schemaRegistryAddr) throw new InputError(`${wantedBy} needs "schemaRegistryAddr"`, wantedBy);
  const [{ Codec }, { Catalog }, { openRegistry }] = await Promise.all([
    import('./codec.ts'),
    import('./catalog.ts'),
    import('./registry.ts'),
  ]);
  const catalog = new Catalog(openRegistry(input, signal, context), context);
  const isAvroOnly = !input.withSchema;
  return {
    key: input.withKeySchema ? new Codec('key', catalog, context) : undefined,
    value: input.withSchema || input.withAVRO ? new Codec('value', catalog, context, { isAvroOnly }) : undefined,
  };
}
