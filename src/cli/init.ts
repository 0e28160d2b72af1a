import { type Command, InvalidArgumentError, Option } from 'commander';
import type { InitFlags } from '../commands/init.ts';
import { asCommand } from './process-host.ts';

export function addInitCommand(program: Command): void {
  program
    .command('init')
    .description('write first suites and a .venomrc, unless they exist')
    .option('--url <url>', 'start from the service at this base URL', baseUrl)
    .addOption(new Option('--openapi <document>', 'start from this OpenAPI file or URL').conflicts('url'))
    .action((flags: InitFlags) =>
      asCommand(async (host) => {
        const warn = (text: string) => process.stderr.write(text);
        return (await import('../commands/init.ts')).initProject(flags, host, warn);
      }),
    );
}

function baseUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new InvalidArgumentError('It must be an http:// or https:// URL, such as http://localhost:3000.');
  }
  if (url.username || url.password || url.search || url.hash) {
    throw new InvalidArgumentError('A base URL has no login, query or fragment.');
  }
  return url.origin + url.pathname.replace(/\/+$/, '');
}
