import type { JsonReport } from '../../contract/json-report.ts';
import type { ReportFormat } from '../../contract/report-format.ts';
import type { Value } from '../../values/value.ts';

type Formatter = (report: JsonReport<Value>) => string;

function loaded(extension: string, load: () => Promise<Formatter>, wantsDetail = true): ReportFormat {
  return { extension, wantsDetail, isBrief: true, format: async (report) => (await load())(report) };
}

const github: ReportFormat = {
  ...loaded('md', async () => (await import('./github.ts')).formatSummary, false),
  console: {
    fileVariable: 'GITHUB_STEP_SUMMARY',
    print: async (report, host) => (await import('./github.ts')).formatAnnotations(report, host),
  },
};

export const builtinFormats: ReadonlyMap<string, ReportFormat> = new Map([
  ['junit', loaded('xml', async () => (await import('./junit.ts')).formatJunit, false)],
  ['jenkins', loaded('xml', async () => (await import('./junit.ts')).formatJenkins, false)],
  ['json', { ...loaded('json', async () => (await import('./json.ts')).formatJsonReport), isBrief: false }],
  ['yaml', loaded('yaml', async () => (await import('./yaml.ts')).formatYamlReport)],
  ['tap', loaded('tap', async () => (await import('./tap.ts')).formatTap, false)],
  ['html', loaded('html', async () => (await import('../html/document.ts')).formatHtml)],
  ['har', loaded('har', async () => (await import('./har.ts')).formatHar)],
  ['github', github],
]);

/** Takes Venom's names too. */
export function builtinFormat(name: string): ReportFormat | undefined {
  return builtinFormats.get({ xml: 'junit', yml: 'yaml' }[name] ?? name);
}
