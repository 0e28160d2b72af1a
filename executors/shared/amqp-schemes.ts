import type { Schemes } from '../../src/net/address.ts';

export const AMQP_SCHEMES: Schemes = new Map([
  ['amqp', { port: 5672, isSecure: false }],
  ['amqps', { port: 5671, isSecure: true }],
]);
