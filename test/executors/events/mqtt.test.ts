import { after, before, describe, test } from 'node:test';
import { type Mosquitto, needsMosquitto, startMosquitto } from '../../services/mosquitto.ts';
import { testEvents } from '../../support/events.ts';
import { assertCases } from './cases.ts';

describe('a listener on Mosquitto', needsMosquitto, () => {
  let broker: Mosquitto;
  before(async () => {
    broker = await startMosquitto();
  });
  after(() => broker?.stop());

  const step = (port: number, keys: object) => ({ type: 'mqtt', addrs: `tcp://127.0.0.1:${port}`, ...keys });
  testEvents({
    name: 'mqtt',
    port: () => broker.port,
    async mortalServer(t) {
      const { port, stop } = await startMosquitto();
      t.after(stop);
      return { port, kill: stop };
    },
    listen: (port, topic) => step(port, { topics: [topic] }),
    send: (port, topic, payload) =>
      step(port, { clientType: 'publisher', messages: [{ topic, payload, retained: true }] }),
  });

  test('a listener takes wildcards and no session, and a retried subscriber says what it used up', async () => {
    const mqtt = (keys: object) => step(broker.port, keys);
    const publish = (topic: string) => mqtt({ clientType: 'publisher', messages: [{ topic, payload: 'a', qos: 1 }] });
    const session = { clientId: 'kept', persistSubscription: true, topics: ['kept'], qos: 1 };
    const expectsNone = { messageLimit: 0, timeout: 1000, retry: 1, assertions: ['result.topics[0] ShouldBeEmpty'] };
    const receive = { type: 'receive', from: 'l', match: { topic: 'rooms/hall' }, within: '20s' };
    const listen = mqtt({ listen: 'l', topics: ['rooms/+'], qos: 2 });
    const forbid = (topic: string) => ({ ...receive, match: { topic }, count: 0, within: '50ms' });
    const keep = mqtt({ clientType: 'persistent_queue', ...session });
    const retain = mqtt({
      clientType: 'publisher',
      messages: [{ topic: 'state', payload: 'a', qos: 1, retained: true }],
    });
    await assertCases([
      [[listen, publish('rooms/hall'), receive], 'silent'],
      [[listen, forbid('rooms/hall')], 'silent'],
      [[listen, forbid('room/hall')], 'warns', 'no message can have the topic "room/hall"'],
      [[listen, forbid('rooms/+')], 'warns', 'no message can have the topic "rooms/+"', 'knows no wildcards'],
      [[{ ...listen, topics: ['rooms/*'] }], 'warns', '* is no wildcard in MQTT'],
      [[{ ...listen, topics: ['$share/all/rooms/+'] }], 'warns', 'only one of its members'],
      [
        [retain, { ...listen, topics: ['state'] }, forbid('state'), { ...receive, within: '50ms' }],
        'fails',
        'passed over 1 message',
      ],
      [[{ ...listen, messages: [{ topic: 'a' }] }], 'warns', 'messages has no effect with "listen"'],
      [[mqtt({ listen: 'l', ...session })], 'fails', 'a listener keeps no session'],
      [[{ ...publish('a'), listen: 'l' }], 'fails', '"listen" does not go with clientType: publisher'],
      [[keep, publish('kept'), mqtt({ clientType: 'subscriber', ...session, ...expectsNone })], 'warns', 'used up 1'],
    ]);
  });
});
