// Starts the demo shop, runs the example suites against it, and stops it. Arguments go on to `krait run`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { createShop } from './shop.ts';

const shop = createShop().listen(0, '127.0.0.1');
await once(shop, 'listening');
const address = `http://127.0.0.1:${(shop.address() as AddressInfo).port}`;

const flags = ['--var', `shop=${address}`, '--env-file', 'examples/team/data/greeting.env'];
const args = ['dist/krait.js', 'run', 'examples', 'examples/team', ...flags, ...process.argv.slice(2)];
const [status] = await once(spawn(process.execPath, args, { stdio: 'inherit' }), 'exit');
shop.close();
process.exitCode = status ?? 1;
