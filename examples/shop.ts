// A small shop for the examples to test. It keeps its orders in memory.
import { createServer, type IncomingMessage, type Server } from 'node:http';
import { text } from 'node:stream/consumers';

type Reply = [status: number, body: unknown];

interface Order {
  id: number;
  sku: string;
  quantity: number;
  total: number;
  status: 'open' | 'paid' | 'shipped';
}

const TOKEN = 'demo-token-4821';
const SHIPPING_DELAY_MS = 150;
const PRODUCTS = [
  { sku: 'tea', name: 'Green tea', price: 7, stock: 12 },
  { sku: 'pot', name: 'Teapot', price: 21, stock: 3 },
  { sku: 'cup', name: 'Cup', price: 5, stock: 0 },
];

export function createShop(): Server {
  const orders: Order[] = [];
  return createServer(async (request, response) => {
    const [status, body] = await route(request, orders).catch((): Reply => [400, { error: 'the body is not JSON' }]);
    response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body));
  });
}

async function route(request: IncomingMessage, orders: Order[]): Promise<Reply> {
  const [, resource, id, action] = (request.url ?? '').split('/');
  if (resource === 'products') return found(id ? PRODUCTS.find(({ sku }) => sku === id) : PRODUCTS);
  if (resource === 'login') return login(JSON.parse(await text(request)));
  if (request.headers.authorization !== `Bearer ${TOKEN}`) return [401, { error: 'sign in first' }];
  if (resource !== 'orders') return found(undefined);
  if (!id) return placeOrder(JSON.parse(await text(request)), orders);

  const order = orders[Number(id) - 1];
  if (order && action === 'pay') pay(order);
  return found(order);
}

function found(body: unknown): Reply {
  return body ? [200, body] : [404, { error: 'not found' }];
}

function login({ password }: { password: string }): Reply {
  return password === 'oolong-at-five' ? [200, { token: TOKEN }] : [401, { error: 'wrong password' }];
}

function placeOrder({ sku, quantity }: Pick<Order, 'sku' | 'quantity'>, orders: Order[]): Reply {
  const product = PRODUCTS.find((candidate) => candidate.sku === sku);
  if (!product || product.stock < quantity) return [409, { error: 'out of stock' }];
  const order: Order = { id: orders.length + 1, sku, quantity, total: product.price * quantity, status: 'open' };
  orders.push(order);
  return [201, order];
}

function pay(order: Order): void {
  order.status = 'paid';
  setTimeout(() => {
    order.status = 'shipped';
  }, SHIPPING_DELAY_MS);
}
