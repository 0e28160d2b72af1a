// Runs `npm test` with the same arguments, and again whenever the source or a test changes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { INPUTS } from './dist.js';
import './setup.js';

/** An editor or a checkout writes several files at once. */
const SETTLE_MS = 100;

// Imported only now, since setup may have had to install it.
const { watch } = await import('chokidar');

let hasChanged = false;
const watcher = watch([...INPUTS, 'test'], { ignoreInitial: true }).on('all', () => {
  hasChanged = true;
});
await once(watcher, 'ready');

// A run is never cut short, so that its tests stop the servers that they started.
while (true) {
  hasChanged = false;
  await once(spawn(process.execPath, ['scripts/test.js', ...process.argv.slice(2)], { stdio: 'inherit' }), 'exit');
  console.log('\nWaiting for a change. Ctrl-C ends this.\n');
  if (!hasChanged) await once(watcher, 'all');
  await sleep(SETTLE_MS);
}
