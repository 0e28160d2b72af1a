// Runs the property tests with many more cases and a new seed: `npm run fuzz -- [factor] [seed]`.
import { spawnSync } from 'node:child_process';
import { randomInt } from 'node:crypto';

const [factor = '50', seed = String(randomInt(2 ** 31))] = process.argv.slice(2);
console.log(`To repeat this run: npm run fuzz -- ${factor} ${seed}`);
const env = { ...process.env, FUZZ_FACTOR: factor, FUZZ_SEED: seed };
process.exitCode =
  spawnSync(process.execPath, ['scripts/test.js', 'properties'], { env, stdio: 'inherit' }).status ?? 1;
