import type { JsonReport } from '../../contract/json-report.ts';
import type { ReportFormat } from '../../contract/report-format.ts';
import type { Content } from '../../files/write.ts';
import type { Value } from '../../values/value.ts';
import { formatJsonReport, jsonInParts } from './json.ts';

type Formatter = (report: JsonReport<Value>) => Content;

/** A format whose code is imported only when a run asks for it. */
export interface BuiltinFormat extends ReportFormat {
  load(): Promise<Formatter>;
}

type Needs = Pick<ReportFormat, 'extent' | 'keepsCredentials'>;

const VERDICTS: Needs = { extent: 'verdicts', keepsCredentials: false };
const RESULTS: Needs = { extent: 'brief', keepsCredentials: false };
const EVERYTHING: Needs = { extent: 'whole', keepsCredentials: true };

function lazyFormat(extension: string, needs: Needs, load: () => Promise<Formatter>): BuiltinFormat {
  return { extension, ...needs, load, format: async (report) => (await load())(report) };
}

const runLog: BuiltinFormat = {
  ...lazyFormat('jsonl', RESULTS, async () => (await import('../run-log/write.ts')).formatRunLog),
  isRunLog: true,
};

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
  ['json', { ...lazyFormat('json', EVERYTHING, async () => formatJsonReport), inParts: jsonInParts }],
  ['jsonl', runLog],
  ['yaml', lazyFormat('yaml', EVERYTHING, async () => (await import('./yaml.ts')).formatYamlReport)],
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
