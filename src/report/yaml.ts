import type { CaseRecord, RunRecord, SuiteRecord } from '../contract/reporter.ts';
import type { Mapping } from '../values/value.ts';
import { formatYaml } from '../values/yaml/format.ts';
import { flattenToText } from './json.ts';
import { REPORT_VERSION } from './json-shape.ts';
import { problemsOf, problemText } from './problem-text.ts';

/** Venom's YAML report has other keys than its JSON one, and no verdict for a case, which is added here. */
export function formatYamlReport(suite: SuiteRecord, run: RunRecord): string {
  const described = {
    name: suite.name,
    description: suite.description,
    testcases: suite.cases.map(describeCase),
    vars: flattenToText(suite.detail?.variables),
    secrets: [...suite.secrets],
    _: suite.workdir,
    status: suite.status,
  };
  return formatYaml({ version: REPORT_VERSION, testsuites: [described], status: run.status });
}

function describeCase(testCase: CaseRecord): Mapping {
  const { name, id, status, detail } = testCase;
  return {
    testcaseinput: {
      name,
      vars: flattenToText(detail?.variables),
      skip: detail?.skip ?? [],
      steps: detail?.steps ?? [],
      id,
    },
    status,
    errors: problemsOf(testCase).map((problem) => ({ value: problemText(problem) })),
  };
}
