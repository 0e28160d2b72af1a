import type { Command } from 'commander';
import { asCommand } from './process-host.ts';
import { append } from './settings.ts';

export function addMergeCommand(program: Command): void {
  program
    .command('merge')
    .description('join JSON reports, such as those of shards')
    .argument('<files...>', 'JSON reports, or globs')
    .option('--report <format[:file]>', 'write the joined report; repeatable', append)
    .option('--min-coverage <percent>', 'fail if fewer of the OpenAPI operations were called')
    .action((files: string[], { report = [], minCoverage }: { report?: string[]; minCoverage?: string }) =>
      asCommand(async (host) =>
        (await import('../commands/merge.ts')).mergeReportFiles(files, report, host, minCoverage),
      ),
    );
}
