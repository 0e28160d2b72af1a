import { largeResponseOf } from './heavy.ts';
import { krait } from './programs.ts';
import { suiteWithBase } from './suites.ts';
import { heading, ratio, row, show } from './table.ts';
import type { Track } from './timing.ts';

const ROUNDS = 5;
const CASES = 1000;

/** What `--strength` adds to a run. */
export async function strengthCosts({ base, race, write }: Track): Promise<void> {
  const compare = async (title: string, suite: string, requests: number) => {
    write('strength.yml', suite);
    const contenderWith = (...flags: string[]) => ({ command: krait('run', 'strength.yml', ...flags), requests });
    const { measured, bare } = await race(
      { measured: contenderWith('--min-strength=1'), bare: contenderWith() },
      ROUNDS,
    );
    row(title, show(measured), show(bare), ratio(measured, bare));
  };

  heading('Workload', 'With --strength', 'Without', 'With ÷ without');
  await compare('1,000 http cases', suiteWithBase(CASES, base), CASES);
  await compare('20 assertions on a 5 MB JSON response', largeResponseOf(base), 1);
  const pattern = '{$every: {id: {$is: integer}, name: {$is: string}}}';
  const withEvery = `${largeResponseOf(base)}    - result.bodyjson.items ShouldMatchJSON: ${pattern}\n`;
  await compare('The same, and a pattern for each of its 50,000 items', withEvery, 1);
}
