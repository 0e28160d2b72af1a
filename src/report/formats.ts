import type { Host } from '../host.ts';
import type { Value } from '../values/value.ts';
import type { JsonReport } from './json-shape.ts';

/** Every format is written from the JSON report, so `krait merge` can write all that a run can. */
export interface ReportFormat {
  readonly extension: string;
  /** Whether it shows variables and results, which cost time and memory to keep. */
  readonly wantsDetail: boolean;
  /** Whether the brief form of each step is all that it reads. */
  readonly isBrief?: boolean;
  /** The content of its file. */
  format(report: JsonReport<Value>): Promise<string | undefined>;
  /** For a format that a CI system reads from the console. Its file is then added to, and is optional. */
  readonly console?: {
    /** The environment variable that names the file, unless the command line does. */
    readonly fileVariable: string;
    print(report: JsonReport<Value>, host: Pick<Host, 'cwd' | 'env'>): Promise<string>;
  };
}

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
  ['html', loaded('html', async () => (await import('./html/document.ts')).formatHtml)],
  ['har', loaded('har', async () => (await import('./har.ts')).formatHar)],
  ['github', github],
]);

/** Takes Venom's names too. */
export function builtinFormat(name: string): ReportFormat | undefined {
  return builtinFormats.get({ xml: 'junit', yml: 'yaml' }[name] ?? name);
}
