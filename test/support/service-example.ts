import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { assertHolds, type Ending, Project, ROOT } from './krait.ts';

/** Runs `examples/services/TYPE.yml`, and checks that the page of that step type shows it. */
export function passesExample(type: string, variables: Record<string, string | number>, env = {}): Promise<Ending> {
  const path = join(ROOT, `examples/services/${type}.yml`);
  assertHolds(readFileSync(join(ROOT, `docs/executors/${type}.md`), 'utf8'), readFileSync(path, 'utf8'));
  const flags = Object.entries(variables).map(([name, value]) => `--var=${name}=${value}`);
  return new Project().passes([path, '--strict', ...flags], env);
}

/** Steps as YAML for `stepsPass` and `stepsFail`, each on one line and with the keys that all share. */
export function stepsWith(shared: object, ...steps: object[]): string {
  return steps.map((step) => `- ${JSON.stringify({ ...shared, ...step })}\n`).join('');
}
