import { after, before, describe } from 'node:test';
import { type Mosquitto, needsMosquitto, startMosquitto } from '../../services/mosquitto.ts';
import { testEvents } from '../../support/events.ts';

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
    listen: (port, topic) => step(port, { topics: [topic] }),
    send: (port, topic, payload) =>
      step(port, { clientType: 'publisher', messages: [{ topic, payload, retained: true }] }),
  });
});
