import { InputError } from '../../src/contract/executor.ts';
import type { Schema } from '../../src/contract/schema.ts';
import { type HostAndPort, parseHostAndPort } from '../../src/net/host-and-port.ts';
import { TLS_KEYS, type TlsInput } from '../../src/net/tls-keys.ts';
import { DURATION, parseDuration } from '../../src/values/duration.ts';
import type { Value } from '../../src/values/value.ts';
import { flag, integer, text, texts } from '../shared/keys.ts';

export interface GrpcInput extends TlsInput {
  url?: string;
  service?: string;
  method?: string;
  data?: Value;
  headers?: Record<string, string>;
  proto?: string;
  import_paths?: string[];
  default_fields?: boolean;
  include_text_separator?: boolean;
  message_limit?: number;
  connect_timeout?: string;
  tls?: boolean;
}

const properties: Record<keyof GrpcInput, Schema> = {
  url: text('host:port.'),
  service: text('The full name of the service, such as shop.Orders.'),
  method: text('The name of the method.'),
  data: { isData: true, description: "The request, in protobuf's JSON form; a list for a stream of requests." },
  headers: {
    type: 'object',
    additionalProperties: { type: 'string' },
    description: 'Metadata to send.',
    secret: 'headers',
  },
  proto: {
    ...text('The .proto file that declares the service. Without it, the server is asked by reflection.'),
    isPath: true,
  },
  import_paths: texts('More folders to look for imports in.'),
  default_fields: { ...flag('Also show the fields that have their default value.'), aliases: ['JSONDefaultFields'] },
  include_text_separator: { ...flag('Has no effect on JSON, as in Venom.'), aliases: ['IncludeTextSeparator'] },
  message_limit: integer('Ends a stream of responses after this many.'),
  connect_timeout: { ...text('How long connecting may take; 10 seconds by default.'), aliases: ['ConnectTimeout'] },
  tls: flag('Use TLS; by default only if there is a tls_root_ca.'),
  ...TLS_KEYS,
};

export const inputSchema: Schema = { type: 'object', required: ['url', 'service', 'method'], properties };

export function addressOf(url: string): HostAndPort {
  const address = parseHostAndPort(url.replace(/^dns:\/\/\//, ''));
  if (!address) throw new InputError('url must be host:port, without a scheme', 'url');
  return address;
}

export function connectTimeoutOf(written: string | undefined): number {
  const milliseconds = parseDuration(written || '0');
  if (milliseconds === undefined) throw new InputError(`connect_timeout must be ${DURATION}`, 'connect_timeout');
  return milliseconds || 10_000;
}
