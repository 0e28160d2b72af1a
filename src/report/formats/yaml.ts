import type { JsonCase, JsonReport, JsonSuite } from '../../contract/json-report.ts';
import type { Mapping, Value } from '../../values/value.ts';
import { formatYaml } from '../../values/yaml/format.ts';
import { errorsOf } from '../json-summary.ts';

/** Venom's YAML report has other keys than its JSON one, and no verdict for a case, which is added here. */
export function formatYamlReport({ version, test_suites: suites, status, interrupted }: JsonReport<Value>): string {
  return formatYaml({ version, testsuites: suites.map(describeSuite), status, ...(interrupted && { interrupted }) });
}

function describeSuite({ name, description, testcases, vars, secrets, workdir, status }: JsonSuite<Value>): Mapping {
  return {
    name,
    description,
    testcases: testcases.map(describeCase),
    vars,
    secrets: secrets ?? [],
    _: workdir,
    status,
  };
}

function describeCase(testCase: JsonCase<Value>): Mapping {
  const { name, vars, skip, steps, id, status } = testCase;
  return {
    testcaseinput: { name, vars, skip: skip ?? [], steps: steps ?? [], id },
    status,
    errors: errorsOf(testCase).map(({ value }) => ({ value })),
  };
}
