import type { Command } from 'commander';
import { splitAtCommas } from '../config/option.ts';
import { asCommand } from './process-host.ts';
import { append } from './settings.ts';

interface MergeFlags {
  readonly report?: string[];
  readonly minCoverage?: string;
  readonly minStrength?: string;
  readonly showCredentials?: boolean;
}

export function addMergeCommand(program: Command): void {
  program
    .command('merge')
    .description('join run logs and JSON reports, such as those of shards')
    .argument('<files...>', 'run logs, JSON reports, or globs')
    .option('--report <format[:file]>', 'write the joined report; repeatable', append)
    .option('--min-coverage <percent>', 'fail if fewer of the OpenAPI operations were called')
    .option('--min-strength <percent>', 'fail if fewer of the changes of --strength were noticed')
    .option('--show-credentials', 'do not hide the credentials that JSON reports hold')
    .action((files: string[], { report = [], minCoverage, minStrength, showCredentials = false }: MergeFlags) =>
      asCommand(async (host) => {
        const { mergeReportFiles } = await import('../commands/merge.ts');
        const reports = report.flatMap(splitAtCommas);
        return mergeReportFiles({ files, reports, minCoverage, minStrength, showsCredentials: showCredentials }, host);
      }),
    );
}
