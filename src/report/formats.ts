import type { Value } from '../values/value.ts';
import type { JsonReport } from './json-shape.ts';

/** Every format is written from the JSON report, so `krait merge` can write all that a run can. */
export interface ReportFormat {
  readonly extension: string;
  /** Whether it shows variables and results, which cost time and memory to keep. */
  readonly wantsDetail: boolean;
  format(report: JsonReport<Value>): Promise<string | undefined>;
}

const junit: ReportFormat = {
  extension: 'xml',
  wantsDetail: false,
  format: async (report) => (await import('./junit.ts')).formatJunit(report),
};

export const builtinFormats: ReadonlyMap<string, ReportFormat> = new Map([
  ['junit', junit],
  [
    'json',
    {
      extension: 'json',
      wantsDetail: true,
      format: async (report) => (await import('./json.ts')).formatJsonReport(report),
    },
  ],
  [
    'yaml',
    {
      extension: 'yaml',
      wantsDetail: true,
      format: async (report) => (await import('./yaml.ts')).formatYamlReport(report),
    },
  ],
  [
    'tap',
    { extension: 'tap', wantsDetail: false, format: async (report) => (await import('./tap.ts')).formatTap(report) },
  ],
]);

/** Takes Venom's names too. */
export function builtinFormat(name: string): ReportFormat | undefined {
  return builtinFormats.get({ xml: 'junit', yml: 'yaml' }[name] ?? name);
}
