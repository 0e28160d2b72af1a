import { type Command, InvalidArgumentError } from 'commander';
import type { GenerateFlags } from '../commands/generate.ts';
import { asCommand } from './process-host.ts';

export function addGenerateCommand(program: Command): void {
  program
    .command('generate')
    .description('write a suite from an OpenAPI document')
    .argument('<document>', 'the file or URL of a Swagger 2.0 or OpenAPI 3 document')
    .option('--output <file>', 'write the suite there, not to standard output')
    .option('--extended', 'write the data of the requests out')
    .option('--negative', 'add cases for a missing field, a wrong type and missing credentials')
    .option('--boundary', 'add cases at and just past each limit')
    .option('--destructive', 'also delete and overwrite what the suite did not create')
    .option('--force', 'overwrite the output file')
    .option('--seed <n>', 'draw other values for --extended', wholeNumber)
    .option('--allow-remote-refs', 'fetch the URLs that $refs name')
    .action((document: string, flags: GenerateFlags) =>
      asCommand(async (host) => {
        const warn = (text: string) => process.stderr.write(text);
        return (await import('../commands/generate.ts')).generateSuiteFile(document, flags, host, warn);
      }),
    );
}

function wholeNumber(text: string): number {
  if (!/^-?\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}
