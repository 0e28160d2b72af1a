import type { MqttClient } from 'mqtt';
import { Inbox } from '../shared/inbox.ts';
import { LEFT_IN_SESSION } from './connection.ts';
import { matches } from './topics.ts';

export interface Received {
  readonly topic: string;
  readonly payload: string;
}

export interface Listener {
  readonly inbox: Inbox<Received>;
  /** How many messages came and were not acknowledged. */
  countLeft(): number;
}

/** Collects the first messages on these topics. The others are not acknowledged, so a session keeps them. */
export function listen(client: MqttClient, filters: readonly string[], limit: number): Listener {
  const inbox = new Inbox<Received>();
  const taken = new WeakSet<object>();
  let count = 0;
  let left = 0;
  // The choice is made on arrival: at QoS 2 a message is acknowledged a round trip before it is handed over.
  client.on('packetreceive', (packet) => {
    if (packet.cmd !== 'publish' || count === limit) return;
    if (!filters.some((filter) => matches(filter, packet.topic))) return;
    taken.add(packet);
    count++;
  });
  // Set here, since the constructor takes this option for MQTT 5 only.
  client.options.customHandleAcks = (_topic, _payload, packet, acknowledge) => {
    if (taken.has(packet)) return acknowledge(0);
    left++;
    return acknowledge(LEFT_IN_SESSION);
  };
  client.on('message', (topic, payload, packet) => {
    if (taken.has(packet)) inbox.add({ topic, payload: payload.toString() });
  });
  return { inbox, countLeft: () => left };
}
