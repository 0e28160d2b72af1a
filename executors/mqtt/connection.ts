import { Socket } from 'node:net';
import type { IClientOptions, MqttClient, Packet } from 'mqtt';
import type { StepContext } from '../../src/contract/executor.ts';
import { type BrokerAddress, parseBrokerAddress, type Schemes } from '../../src/net/address.ts';
import { readTlsOptions } from '../../src/net/tls.ts';
import { LONGEST_TIMER } from '../../src/values/duration.ts';
import { CLOSED_BY_SERVER, type Conversation } from '../shared/conversation.ts';
import type { Input } from './input.ts';
import type { Settings } from './settings.ts';

const MQTT_3_1_1 = 4;

const SCHEMES: Schemes = new Map([
  ...['tcp', 'mqtt'].map((name) => [name, { port: 1883, isSecure: false }] as const),
  ...['ssl', 'tls', 'mqtts', 'mqtt+ssl', 'tcps'].map((name) => [name, { port: 8883, isSecure: true }] as const),
  ['ws', { port: 80, isSecure: false }],
  ['wss', { port: 443, isSecure: true }],
]);

/** Makes the client skip a message's acknowledgement. The client then emits it as an error, which is ignored. */
export const LEFT_IN_SESSION = new Error('the message is left for a later subscriber');

/** As in Venom, an address needs no scheme, and no host either. */
function withScheme(addrs: string): string {
  return addrs === '' || addrs.includes('://') ? addrs : `tcp://${addrs.replace(/^:(?=\d+$)/, '127.0.0.1:')}`;
}

export function parseAddress(addrs: string): BrokerAddress {
  return parseBrokerAddress(withScheme(addrs), 'addrs', SCHEMES);
}

/** The client does not connect yet: a kept session's messages come at once, so listeners must be there first. */
export function createClient(
  input: Input,
  address: BrokerAddress,
  conversation: Conversation,
  context: StepContext,
): MqttClient {
  const mqtt = context.loadPeer('mqtt') as typeof import('mqtt');
  const client = mqtt.connect({
    ...readTransportOptions(input, address, context),
    username: address.user || undefined,
    password: address.password || undefined,
    clientId: input.clientId || undefined,
    clean: !input.persistSubscription,
    protocolVersion: MQTT_3_1_1,
    manualConnect: true,
    reconnectPeriod: 0,
    // The conversation limits every wait, so the client's own timer must not fire.
    connectTimeout: LONGEST_TIMER,
  });
  client.on('error', (error) => {
    if (error !== LEFT_IN_SESSION) conversation.end(reworded(error));
  });
  client.on('close', () => conversation.end(CLOSED_BY_SERVER));
  conversation.onEnd(() => client.stream?.destroy());
  return client;
}

/** On a port that serves another protocol, the client reports only that it cannot parse a packet. */
function reworded(error: Error): Error {
  if (error.message.startsWith('Malformed Packet')) return new Error('the server does not speak MQTT on this port');
  return error;
}

function readTransportOptions(
  input: Input,
  { url, host, port, isSecure }: BrokerAddress,
  context: StepContext,
): IClientOptions {
  const tls = isSecure ? readTlsOptions(input, context) : undefined;
  if (!url.protocol.startsWith('ws')) return { protocol: isSecure ? 'mqtts' : 'mqtt', host, port, ...tls };
  return { protocol: isSecure ? 'wss' : 'ws', host: url.hostname, port, path: url.pathname + url.search, ...tls };
}

export function connect(client: MqttClient): Promise<unknown> {
  return new Promise((resolve) => {
    client.once('connect', resolve).connect();
    // Nagle's algorithm would hold a packet that follows another, such as a ping, for 40 ms.
    if (client.stream instanceof Socket) client.stream.setNoDelay();
    // The client swallows errors that have no code, such as a refusal to open a WebSocket.
    client.stream.on('error', (error: Error) => client.emit('error', error));
  });
}

export async function subscribe(client: MqttClient, settings: Settings, conversation: Conversation): Promise<void> {
  for (const [index, topic] of settings.topics.entries()) {
    const task = { action: `subscribe to "${topic}"`, place: ['topics', index], limitMs: settings.timeoutMs };
    await conversation.wait(task, () => client.subscribeAsync([topic], { qos: settings.qos }));
  }
}

/** The broker answers in order, so its answer to a ping shows that it is alive and has read all that was sent. */
export function ping(client: MqttClient): Promise<void> {
  return new Promise((resolve) => {
    const onPacket = ({ cmd }: Packet) => {
      if (cmd !== 'pingresp') return;
      client.off('packetreceive', onPacket);
      resolve();
    };
    client.on('packetreceive', onPacket);
    client.sendPing();
  });
}
