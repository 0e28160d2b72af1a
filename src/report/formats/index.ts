import type { JsonReport } from '../../contract/json-report.ts';
import type { ReportFormat } from '../../contract/report-format.ts';
import type { Value } from '../../values/value.ts';

type Formatter = (report: JsonReport<Value>) => string;

/** A format whose code is imported only when a run asks for it. */
export interface BuiltinFormat extends ReportFormat {
  load(): Promise<Formatter>;
}

type Needs = Pick<ReportFormat, 'wantsDetail' | 'isBrief'>;

const VERDICTS: Needs = { wantsDetail: false, isBrief: true };
const RESULTS: Needs = { wantsDetail: true, isBrief: true };
const EVERYTHING: Needs = { wantsDetail: true, isBrief: false };

function lazyFormat(extension: string, needs: Needs, load: () => Promise<Formatter>): BuiltinFormat {
  return { extension, ...needs, load, format: async (report) => (await load())(report) };
}

const github: BuiltinFormat = {
  ...lazyFormat('md', VERDICTS, async () => (await import('./github.ts')).formatSummary),
  console: {
    fileVariable: 'GITHUB_STEP_SUMMARY',
    print: async (report, host) => (await import('./github.ts')).formatAnnotations(report, host),
  },
};

/** Every built-in format. The help text and the files of `--output-dir` read this table. */
export const builtinFormats: ReadonlyMap<string, BuiltinFormat> = new Map([
  ['junit', lazyFormat('xml', VERDICTS, async () => (await import('./junit.ts')).formatJunit)],
  ['jenkins', lazyFormat('xml', VERDICTS, async () => (await import('./junit.ts')).formatJenkins)],
  ['json', lazyFormat('json', EVERYTHING, async () => (await import('./json.ts')).formatJsonReport)],
  ['yaml', lazyFormat('yaml', RESULTS, async () => (await import('./yaml.ts')).formatYamlReport)],
  ['tap', lazyFormat('tap', VERDICTS, async () => (await import('./tap.ts')).formatTap)],
  ['html', lazyFormat('html', RESULTS, async () => (await import('../html/document.ts')).formatHtml)],
  ['har', lazyFormat('har', RESULTS, async () => (await import('./har.ts')).formatHar)],
  ['github', github],
]);

export const FORMAT_NAMES = [...builtinFormats.keys()].join(', ');

/** Also finds a format by Venom's name for it. */
export function builtinFormat(name: string): BuiltinFormat | undefined {
  return builtinFormats.get({ xml: 'junit', yml: 'yaml' }[name] ?? name);
}
