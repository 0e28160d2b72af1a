// An order service: it stores an order in PostgreSQL, caches its total in Redis and announces it on Kafka.
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { Producer, stringSerializers } from '@platformatic/kafka';
import { createClient } from '@redis/client';
import pg from 'pg';

const { DATABASE_URL, REDIS_URL, KAFKA_BROKER } = process.env;
const database = new pg.Pool({ connectionString: DATABASE_URL });
const cache = await createClient({ url: REDIS_URL }).connect();
const events = new Producer({
  clientId: 'orders',
  bootstrapBrokers: [KAFKA_BROKER],
  serializers: stringSerializers,
  autocreateTopics: true,
  retries: 20,
  retryDelay: 250,
});

async function placeOrder({ sku, quantity, reference }) {
  const { rows } = await database.query(
    `INSERT INTO orders (sku, quantity, total)
     SELECT sku, $2::int, price * $2::int FROM products WHERE sku = $1 RETURNING id, total`,
    [sku, quantity],
  );
  const [order] = rows;
  if (!order) return [404, { error: 'no such product' }];
  await cache.set(`order:${order.id}:total`, order.total);
  const value = JSON.stringify({ type: 'placed', ...order });
  await events.send({ messages: [{ topic: 'orders', key: reference, value }] });
  return [201, order];
}

const server = createServer(async (request, response) => {
  const [status, body] = await json(request)
    .then(placeOrder)
    .catch((error) => [500, { error: error.message }]);
  response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body));
});
server.listen(0, '127.0.0.1', () => console.log(`listening on http://127.0.0.1:${server.address().port}`));
