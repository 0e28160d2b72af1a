import type { Value } from '../values/value.ts';
import type { Host } from './host.ts';
import type { JsonReport } from './json-report.ts';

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
