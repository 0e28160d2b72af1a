import { resolve } from 'node:path';
import { krait, venom } from './programs.ts';
import { heading, ratio, row, show } from './table.ts';
import type { Result, Track } from './timing.ts';

const STEPS = 1000;
const ROUNDS = 15;
const ROUNDS_FOR_ONE = 51;

const executable = process.env.KRAIT_BIN && resolve(process.env.KRAIT_BIN);

const scriptCase = (_: unknown, index: number) =>
  `- name: script ${index}\n  steps:\n  - script: echo ${index}\n    assertions: [result.systemout ShouldEqual ${index}]\n`;

const inMilliseconds = (result: Result | undefined) => (result ? `${Math.round(result.seconds * 1000)} ms` : '');

/** Scripts, beside Venom. One is nearly all start-up. KRAIT_BIN names a single executable to time too. */
export async function execSteps(track: Track): Promise<void> {
  const one = await raceWith(track, 1, { 'node -e 0': [process.execPath, '-e', '0'] });
  const floor = [process.execPath, resolve('bench/exec-floor.js'), String(STEPS)];
  const many = await raceWith(track, STEPS, { 'A bare Node loop': floor });

  heading('exec steps', '1', '1,000', '1,000 ÷ Venom');
  for (const name of new Set([...Object.keys(one), ...Object.keys(many)])) {
    row(name, inMilliseconds(one[name]), show(many[name]), ratio(many[name], many.Venom));
  }
}

function raceWith(track: Track, count: number, floor: Record<string, string[]>): Promise<Record<string, Result>> {
  track.write('scripts.yml', `testcases:\n${Array.from({ length: count }, scriptCase).join('')}`);
  const commands = {
    ...floor,
    Krait: krait('run', 'scripts.yml'),
    ...(executable && { "Krait's executable": [executable, 'run', 'scripts.yml'] }),
    ...(venom && { Venom: [venom, 'run', 'scripts.yml'] }),
  };
  const contenders = Object.entries(commands).map(([name, command]) => [name, { command, requests: 0 }]);
  return track.race(Object.fromEntries(contenders), count === 1 ? ROUNDS_FOR_ONE : ROUNDS);
}
