// A small shop for the examples to test. It keeps its orders and customers in memory.
// openapi/api/shop.yml describes it, but for the event stream at /events.
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';

type Reply = [status: number, body?: unknown];
type Fields = Record<string, unknown>;

export interface Order {
  id: number;
  sku: string;
  quantity: number;
  total: number;
  status: 'open' | 'paid' | 'shipped';
}

interface Customer {
  id: number;
  name: string;
  email: string;
  password: string;
}

interface Store {
  orders: Order[];
  /** One who was removed leaves a gap, so that no id is used twice. */
  customers: (Customer | undefined)[];
  onOrder: (order: Order) => void;
}

const CUSTOMER_FIELDS = ['name', 'email', 'password'];
const TOKEN = 'demo-token-4821';
const SHIPPING_DELAY_MS = 150;
const PRODUCTS = [
  { sku: 'tea', name: 'Green tea', price: 7, stock: 12 },
  { sku: 'pot', name: 'Teapot', price: 21, stock: 3 },
  { sku: 'cup', name: 'Cup', price: 5, stock: 0 },
];

/** `saveOrder` gets each new order before the shop announces it. */
export function createShop(saveOrder?: (order: Order) => void): Server {
  const listeners = new Set<ServerResponse>();
  const onOrder = (order: Order) => {
    saveOrder?.(order);
    for (const listener of listeners) listener.write(`event: ordered\ndata: ${JSON.stringify(order)}\n\n`);
  };
  const store: Store = { orders: [], customers: [], onOrder };
  return createServer(async (request, response) => {
    if (request.url === '/events') return subscribe(response, listeners);
    const [status, body] = await route(request, store).catch((): Reply => [400, { error: 'the body is not JSON' }]);
    if (body === undefined) response.writeHead(status).end();
    else response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body));
  });
}

function subscribe(response: ServerResponse, listeners: Set<ServerResponse>): void {
  listeners.add(response.on('close', () => listeners.delete(response)));
  response.writeHead(200, { 'Content-Type': 'text/event-stream' }).flushHeaders();
}

async function route(request: IncomingMessage, store: Store): Promise<Reply> {
  const { orders, customers } = store;
  const [, resource, id, action] = (request.url ?? '').split('/');
  if (resource === 'products') return found(id ? PRODUCTS.find(({ sku }) => sku === id) : PRODUCTS);
  if (resource === 'login') return login(JSON.parse(await text(request)));
  if (request.headers.authorization !== `Bearer ${TOKEN}`) return [401, { error: 'sign in first' }];
  if (resource === 'customers') return routeCustomers(request, id, customers);
  if (resource !== 'orders') return found(undefined);
  if (!id) return placeOrder(JSON.parse(await text(request)), store);

  const order = orders[Number(id) - 1];
  if (order && action === 'pay') pay(order);
  return found(order);
}

async function routeCustomers(
  request: IncomingMessage,
  id: string | undefined,
  customers: Store['customers'],
): Promise<Reply> {
  if (!id && request.method === 'POST') return register(JSON.parse(await text(request)), customers);
  if (!id) return [200, customers.flatMap((customer) => (customer ? shown(customer) : []))];

  const customer = customers[Number(id) - 1];
  if (!customer) return found(undefined);
  if (request.method === 'PATCH') return change(customer, JSON.parse(await text(request)));
  if (request.method !== 'DELETE') return [200, shown(customer)];
  customers[customer.id - 1] = undefined;
  return [204];
}

function register(fields: Fields, customers: Store['customers']): Reply {
  const wrong = CUSTOMER_FIELDS.find((name) => typeof fields[name] !== 'string');
  if (wrong) return [400, { error: `${wrong} must be text` }];
  const customer = { ...fields, id: customers.length + 1 } as Customer;
  customers.push(customer);
  return [201, shown(customer)];
}

function change(customer: Customer, fields: Fields): Reply {
  const wrong = CUSTOMER_FIELDS.find((name) => name in fields && typeof fields[name] !== 'string');
  if (wrong) return [400, { error: `${wrong} must be text` }];
  return [200, shown(Object.assign(customer, fields, { id: customer.id }))];
}

function shown({ id, name, email }: Customer): Fields {
  return { id, name, email };
}

function found(body: unknown): Reply {
  return body ? [200, body] : [404, { error: 'not found' }];
}

function login({ password }: { password: string }): Reply {
  if (typeof password !== 'string') return [400, { error: 'password must be text' }];
  return password === 'oolong-at-five' ? [200, { token: TOKEN }] : [401, { error: 'wrong password' }];
}

function placeOrder({ sku, quantity }: Pick<Order, 'sku' | 'quantity'>, { orders, onOrder }: Store): Reply {
  if (typeof sku !== 'string' || !Number.isInteger(quantity)) return [400, { error: 'give a sku and a quantity' }];
  const product = PRODUCTS.find((candidate) => candidate.sku === sku);
  if (!product || product.stock < quantity) return [409, { error: 'out of stock' }];
  const order: Order = { id: orders.length + 1, sku, quantity, total: product.price * quantity, status: 'open' };
  orders.push(order);
  onOrder(order);
  return [201, order];
}

function pay(order: Order): void {
  order.status = 'paid';
  setTimeout(() => {
    order.status = 'shipped';
  }, SHIPPING_DELAY_MS);
}
