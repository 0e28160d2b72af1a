import type { MqttClient } from 'mqtt';
import { Inbox } from '../shared/inbox.ts';
import { LEFT_IN_SESSION } from './connection.ts';
import { matches } from './topics.ts';

export interface Received {
  readonly topic: string;
  readonly payload: string;
}

export interface Collector {
  readonly inbox: Inbox<Received>;
  countUnacknowledged(): number;
}

/** Collects the first messages on these topics. The others are not acknowledged, so a session keeps them. */
export function collect(client: MqttClient, filters: readonly string[], limit: number): Collector {
  const inbox = new Inbox<Received>();
  const taken = new WeakSet<object>();
  let count = 0;
  let unacknowledged = 0;
  // A message is taken or left on arrival: at QoS 2 it is acknowledged a round trip before it is handed over.
  client.on('packetreceive', (packet) => {
    if (packet.cmd !== 'publish' || count === limit) return;
    if (!filters.some((filter) => matches(filter, packet.topic))) return;
    taken.add(packet);
    count++;
  });
  // The constructor takes `customHandleAcks` for MQTT 5 only, so it is set afterwards.
  client.options.customHandleAcks = (_topic, _payload, packet, acknowledge) => {
    if (taken.has(packet)) return acknowledge(0);
    unacknowledged++;
    return acknowledge(LEFT_IN_SESSION);
  };
  client.on('message', (topic, payload, packet) => {
    if (taken.has(packet)) inbox.add({ topic, payload: payload.toString() });
  });
  return { inbox, countUnacknowledged: () => unacknowledged };
}
