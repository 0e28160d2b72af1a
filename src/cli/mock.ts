import { type Command, InvalidArgumentError, Option } from 'commander';
import type { MockOptions } from '../commands/mock.ts';
import { keepHeapSmall, leaveWasmUnoptimised } from './engine.ts';
import { asCommand } from './process-host.ts';

const HIGHEST_PORT = 65_535;

export function addMockCommand(program: Command): void {
  const port = wholeNumber(0, HIGHEST_PORT);
  program
    .command('mock')
    .description("serve mocks, Smocker's admin API and the collector of calls")
    .argument('[files...]', 'mocks or OpenAPI documents to start with')
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--port <port>', 'the port of the mocks; 0 takes a free one', port, 8080)
    .option('--admin-port <port>', 'the port of the admin API and the collector', port, 8081)
    .option('--service <name>', 'the name that calls to the mocks are recorded under', 'mock')
    .addOption(new Option('--token <token>', 'a bearer token that the admin port requires').env('KRAIT_MOCK_TOKEN'))
    .option('--history-retention <count>', 'requests to keep for each session', wholeNumber(1, 10_000_000))
    .option('--tls-cert <file>', 'serve both ports over TLS, with this certificate')
    .option('--tls-key <file>', 'the key of that certificate')
    .action((files: string[], options: MockOptions) =>
      asCommand(async (host) => {
        const { serveUntilStopped } = await import('../commands/mock.ts');
        keepHeapSmall();
        leaveWasmUnoptimised();
        await serveUntilStopped(files, options, host);
        return true;
      }),
    );
}

function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}
