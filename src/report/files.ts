import type { Format } from '../config/settings.ts';
import type { Reporter, RunRecord, SuiteRecord } from '../contract/reporter.ts';
import type { OutputFolder } from './output-folder.ts';

/** Writes one report for each suite, under Venom's file names. */
export async function fileReporter(
  format: Format,
  folder: OutputFolder,
  announce: (path: string) => void,
): Promise<Reporter> {
  const written: string[] = [];
  const write = (suite: SuiteRecord, content: string) => {
    written.push(folder.write(`test_results_${suite.fileKey}.${format}`, content));
  };
  const announceAll = () => {
    for (const path of written) announce(path);
  };

  if (format === 'xml' || format === 'tap') {
    const formatSuite =
      format === 'xml' ? (await import('./junit.ts')).formatJunit : (await import('./tap.ts')).formatTap;
    return { onSuiteEnd: (suite) => write(suite, formatSuite(suite)), onRunEnd: announceAll };
  }

  // These carry the status of the whole run, so they wait for its end.
  const formatWithRun =
    format === 'json' ? (await import('./json.ts')).formatJsonReport : (await import('./yaml.ts')).formatYamlReport;
  const suites: SuiteRecord[] = [];
  return {
    wantsDetail: true,
    onSuiteEnd: (suite) => suites.push(suite),
    onRunEnd(run: RunRecord) {
      for (const suite of suites) write(suite, formatWithRun(suite, run));
      announceAll();
    },
  };
}
