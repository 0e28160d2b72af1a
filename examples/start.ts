// Starts the demo shop, runs the example suites against it, and stops it. Arguments go on to `krait run`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { createShop } from './shop.ts';

const shop = createShop().listen(0, '127.0.0.1');
await once(shop, 'listening');
const address = `http://127.0.0.1:${(shop.address() as AddressInfo).port}`;

const flags = ['--var', `shop=${address}`, '--env-file', 'examples/team/data/greeting.env'];
// KRAIT_BIN names a single executable to try.
const [program, ...first] = process.env.KRAIT_BIN ? [process.env.KRAIT_BIN] : [process.execPath, 'dist/krait.cjs'];
const args = [...first, 'run', 'examples', 'examples/team', ...flags, ...process.argv.slice(2)];
const [status] = await once(spawn(program, args, { stdio: 'inherit' }), 'exit');
shop.close();
process.exitCode = status ?? 1;
