// Serves the demo shop for docs/guide.md, and copies its orders into the SQLite file that the argument names.
import type { AddressInfo } from 'node:net';
import Database from 'libsql';
import { createShop } from './shop.ts';

const database = new Database(process.argv[2] ?? ':memory:');
database.exec(`
  PRAGMA busy_timeout = 5000;
  CREATE TABLE IF NOT EXISTS orders (id INTEGER PRIMARY KEY, sku TEXT, quantity INTEGER, total INTEGER);
`);
// The shop counts from 1 at each start, so a new order replaces the old one of its number.
const insert = database.prepare('INSERT OR REPLACE INTO orders VALUES (?, ?, ?, ?)');

const shop = createShop(({ id, sku, quantity, total }) => insert.run(id, sku, quantity, total));
shop.listen(Number(process.env.PORT ?? 3000), '127.0.0.1', () => {
  console.log(`The shop is at http://127.0.0.1:${(shop.address() as AddressInfo).port}`);
});
