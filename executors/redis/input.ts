import type { Schema } from '../../src/contract/schema.ts';
import { TLS_KEYS, type TlsInput } from '../../src/net/tls-keys.ts';
import { LISTEN_KEYS, type ListenInput } from '../shared/events/listen.ts';
import { text, texts } from '../shared/keys.ts';

export type Word = string | { base64: string };

export interface Input extends TlsInput, ListenInput {
  dialURL?: string;
  commands?: (string | Word[])[];
  path?: string;
  channels?: string[];
  patterns?: string[];
  stream?: string;
}

const WORD: Schema = {
  type: ['string', 'object'],
  required: ['base64'],
  properties: { base64: text('A binary word, in base64.') },
};

export const inputSchema: Schema = {
  type: 'object',
  properties: {
    dialURL: {
      type: 'string',
      secret: 'server',
      aliases: ['redis.dialURL'],
      description: 'redis://[user:password@]host[:port][/database]; by default the variable redis.dialURL.',
    },
    commands: {
      type: 'array',
      items: { type: ['string', 'array'], items: WORD },
      description: 'Each is a line with shell-style quoting, or a list of words that are sent as they are.',
    },
    path: {
      type: 'string',
      isPath: true,
      description: 'A file with one command on each line, in place of commands.',
    },
    ...LISTEN_KEYS,
    channels: texts('The channels to listen to.'),
    patterns: texts('Patterns of channels to listen to, such as orders.*.'),
    stream: text('The key of a stream to listen to, in place of channels.'),
    ...TLS_KEYS,
  },
};
