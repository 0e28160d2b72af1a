import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { assertHolds, Project, ROOT } from './krait.ts';

/** Runs the example of a step that needs a server, and sees that the step's page shows that very file. */
export async function pageExamplePasses(type: string, variables: Record<string, string | number>): Promise<void> {
  const example = readFileSync(join(ROOT, `examples/services/${type}.yml`), 'utf8');
  assertHolds(readFileSync(join(ROOT, `docs/executors/${type}.md`), 'utf8'), example);
  const flags = Object.entries(variables).map(([name, value]) => `--var=${name}=${value}`);
  await new Project({ 'example.yml': example }).passes(['--strict', ...flags]);
}
