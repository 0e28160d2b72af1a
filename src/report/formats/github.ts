import { relative, resolve, sep } from 'node:path';
import type { Host } from '../../contract/host.ts';
import type { JsonCase, JsonError, JsonReport } from '../../contract/json-report.ts';
import { countStatuses } from '../../contract/status.ts';
import { printable, printableLine, shorten } from '../../diagnostics/printable.ts';
import { percentEncode } from '../../values/text.ts';
import { describeFlakiness, errorsOf, firstErrorsOf, textOfErrors } from '../json-summary.ts';

// GitHub drops a summary of more than 1 MiB.
const MAX_SUMMARY_FAILURES = 50;
const MAX_SUMMARY_SUITES = 200;
const MAX_TEXT_LENGTH = 2000;

/** Workflow commands, which put each failure and warning on its line. */
export function formatAnnotations(
  { test_suites: suites }: JsonReport,
  { cwd, env }: Pick<Host, 'cwd' | 'env'>,
): string {
  const inRepository = (file: string) => relative(env.GITHUB_WORKSPACE || cwd, resolve(cwd, file)).replaceAll(sep, '/');
  const lines = suites.flatMap(({ name, filename, filepath, testcases }) =>
    testcases.flatMap((testCase) => {
      const annotate =
        (level: string) =>
        ({ value, location }: JsonError) => {
          const { file, line, column } = location ?? { file: filepath, line: testCase.line, column: 1 };
          const title = `${name || filename} / ${testCase.name}`;
          return command(level, { file: inRepository(file), line, col: column, title }, value);
        };
      return [
        ...errorsOf(testCase).map(annotate('error')),
        ...(testCase.warnings ?? []).map(annotate('warning')),
        ...(testCase.notes ?? []).map(annotate('notice')),
      ];
    }),
  );
  // A failed `before` is the error of every case that it was to prepare.
  return [...new Map(lines.map((line) => [line.replace(/,title=.*?::/, ''), line])).values()].join('');
}

function command(name: string, properties: Record<string, string | number>, message: string): string {
  const pairs = Object.entries(properties).map(
    ([key, value]) => `${key}=${printableLine(String(value)).replace(/[%:,]/g, percentEncode)}`,
  );
  const text = printable(shorten(message, MAX_TEXT_LENGTH)).replace(/[%\r\n]/g, percentEncode);
  return `::${name} ${pairs.join(',')}::${text}\n`;
}

/** The job summary, in Markdown. */
export function formatSummary({ test_suites: suites, status, interrupted, seed }: JsonReport): string {
  const counts = countStatuses(suites.flatMap(({ testcases }) => testcases));
  const totals = [`${counts.FAIL} failed, ${counts.PASS} passed, ${counts.SKIP} skipped.`];
  const flaky = suites.flatMap(({ testcases }) => testcases).filter((testCase) => testCase.flaky).length;
  if (flaky > 0) totals.push(`${flaky} flaky.`);
  if (interrupted) totals.push('The run was interrupted.');
  if (seed !== undefined && status === 'FAIL') totals.push(`The seed was ${seed}.`);

  const rows = suites
    .toSorted((a, b) => Number(b.status === 'FAIL') - Number(a.status === 'FAIL'))
    .map((suite) => {
      const numbers = [
        suite.nbTestcasesFail,
        suite.nbTestcasesPass,
        suite.nbTestcasesSkip,
        `${suite.duration.toFixed(2)} s`,
      ];
      return `| ${[asText(suite.name || suite.filepath), suite.status, ...numbers].join(' | ')} |`;
    });
  const sectionsOf = (isShown: (testCase: JsonCase<unknown>) => boolean) =>
    suites.flatMap(({ filepath, testcases }) =>
      testcases.filter(isShown).map((testCase) => describeFailure(testCase, filepath)),
    );
  const failures = [...sectionsOf(({ status }) => status === 'FAIL'), ...sectionsOf(({ flaky }) => flaky === true)];
  const head = '| Suite | Status | Failed | Passed | Skipped | Time |\n|---|---|---:|---:|---:|---:|';
  const blocks = [`## Krait: ${status}`, totals.join(' '), [head, ...rows.slice(0, MAX_SUMMARY_SUITES)].join('\n')];
  const rest = [...leftOut(rows.length - MAX_SUMMARY_SUITES, 'suites'), ...failures.slice(0, MAX_SUMMARY_FAILURES)];
  return `${[...blocks, ...rest, ...leftOut(failures.length - MAX_SUMMARY_FAILURES, 'failures')].join('\n\n')}\n\n`;
}

function describeFailure(testCase: JsonCase<unknown>, path: string): string {
  const heading = `### ${asText(`${testCase.name} (${path})`)}`;
  if (testCase.flaky)
    return `${heading} is ${describeFlakiness(testCase)}\n\n${asCode(textOfErrors(firstErrorsOf(testCase)))}`;
  const reruns = testCase.failedRuns ? ` failed in all ${testCase.failedRuns.length + 1} runs` : '';
  return `${heading}${reruns}\n\n${asCode(textOfErrors(errorsOf(testCase)))}`;
}

function leftOut(count: number, what: string): string[] {
  return count > 0 ? [`${count} more ${what} are not shown.`] : [];
}

/** As entities, no sign can start a link, a tag, a cell or an emoji. */
function asText(text: string): string {
  return printableLine(shorten(text, 200)).replace(/[!-/:-@[-`{-~]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** An indented block has no fence that its text could close. */
function asCode(text: string): string {
  return printable(shorten(text, MAX_TEXT_LENGTH)).replace(/^/gm, '    ');
}
