import type { Content } from '../files/write.ts';
import type { Value } from '../values/value.ts';
import type { Host } from './host.ts';
import type { JsonReport, JsonSuite } from './json-report.ts';

/**
 * How much of each step a format reads, and so pays for. `verdicts` has no inputs or results. `brief` has them, cut to
 * a readable length. `whole` adds the variables, the YAML and every path of the result, each made when it is read.
 */
export type Extent = 'verdicts' | 'brief' | 'whole';

/** Every format can be written from the JSON report, so `krait merge` can write all that a run can. */
export interface ReportFormat {
  readonly extension: string;
  readonly extent: Extent;
  /** Whether it shows the credentials that no suite declares as secrets. */
  readonly keepsCredentials: boolean;
  /** Whether a run writes it case by case, as the run log. */
  readonly isRunLog?: boolean;
  /** The content of its file. */
  format(report: JsonReport<Value>): Promise<Content | undefined>;
  /** For a format that can write each suite when it ends, so that its records can be let go. */
  readonly inParts?: {
    suite(suite: JsonSuite<Value>): Content;
    /** The suites of `report` are ignored. */
    join(report: JsonReport<Value>, suites: readonly Content[]): Content;
  };
  /** For a format that a CI system reads from the console. Its file is then added to, and is optional. */
  readonly console?: {
    /** The environment variable that names the file, unless the command line does. */
    readonly fileVariable: string;
    print(report: JsonReport<Value>, host: Pick<Host, 'cwd' | 'env'>): Promise<string>;
  };
}
