import { resolve } from 'node:path';
import { krait, venom } from './programs.ts';
import { heading, row } from './table.ts';
import type { Track } from './timing.ts';

const ROUNDS = 51;
const SUITE =
  'testcases:\n- name: one\n  steps:\n  - script: echo 7\n    assertions: [result.systemout ShouldEqual 7]\n';

/** A suite of one script, which is nearly all start-up. KRAIT_BIN names a single executable to time too. */
export async function startUp(track: Track): Promise<void> {
  track.write('one.yml', SUITE);
  const executable = process.env.KRAIT_BIN && resolve(process.env.KRAIT_BIN);
  const commands = {
    'node -e 0': [process.execPath, '-e', '0'],
    Krait: krait('run', 'one.yml'),
    ...(executable && { "Krait's executable": [executable, 'run', 'one.yml'] }),
    ...(venom && { Venom: [venom, 'run', 'one.yml'] }),
  };
  const contenders = Object.entries(commands).map(([name, command]) => [name, { command, requests: 0 }]);
  const results = await track.race(Object.fromEntries(contenders), ROUNDS);

  heading('One exec step', 'Time', 'Peak memory');
  for (const [name, { seconds, megabytes }] of Object.entries(results)) {
    row(name, `${Math.round(seconds * 1000)} ms`, `${Math.round(megabytes)} MB`);
  }
}
