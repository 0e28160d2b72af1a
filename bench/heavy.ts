import { krait, venom } from './programs.ts';
import { heading, ratio, row, show } from './table.ts';
import type { Track } from './timing.ts';

const ROUNDS = 5;
const STEPS = 1000;
const VARIABLES = 500;
const ITEMS_IN_5_MB = 50_000;

const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join('');

/** Suites that strain one part of a runner each, beside Venom. */
export async function heavySuites(track: Track): Promise<void> {
  const compare = async (title: string, suite: string, requests: number) => {
    track.write('heavy.yml', suite);
    const contenders = {
      ours: { command: krait('run', 'heavy.yml', '--strict'), requests },
      ...(venom && { theirs: { command: [venom, 'run', 'heavy.yml'], requests } }),
    };
    const { ours, theirs } = await track.race(contenders, ROUNDS);
    row(title, show(ours), show(theirs), ratio(theirs, ours));
  };

  heading('Workload', 'Krait', 'Venom', 'Venom ÷ Krait');
  writeUserExecutors(track);
  await compare('1,000 chained steps, 500 variables, two layers of user executors', chainOf(track.base), STEPS);
  await compare('20 assertions on a 5 MB JSON response', largeResponseOf(track.base), 1);
}

function writeUserExecutors({ write }: Track): void {
  const executor = (name: string, step: string, from: string) => `executor: ${name}
input: {id: ""}
steps:
- ${step}
  vars:
    found: {from: ${from}}
output:
  id: "{{.found}}"
`;
  write('lib/inner.yml', executor('inner', 'type: http\n  url: "{{.base}}/users/{{.input.id}}"', 'result.bodyjson.id'));
  write('lib/outer.yml', executor('outer', 'type: inner\n  id: "{{.input.id}}"', 'result.id'));
}

/** Each step asks for the id that the one before it was given. */
function chainOf(base: string): string {
  const variables = lines(VARIABLES - 1, (index) => `  name${index}: value ${index}\n`);
  const step = (index: number) => `  - type: outer
    id: "${index === 0 ? 7 : '{{.last}}'}"
    assertions: [result.id ShouldEqual 7]
    vars:
      last: {from: result.id}
`;
  return `vars:\n  base: ${base}\n${variables}testcases:\n- name: chain\n  steps:\n${lines(STEPS, step)}`;
}

export function largeResponseOf(base: string): string {
  const assertions = lines(20, (index) => {
    const id = index * 2500;
    return `    - result.bodyjson.items.items${id}.name ShouldEqual "item ${id}"\n`;
  });
  const step = `  - type: http\n    url: ${base}/items/${ITEMS_IN_5_MB}\n    assertions:\n${assertions}`;
  return `testcases:\n- name: large\n  steps:\n${step}`;
}
