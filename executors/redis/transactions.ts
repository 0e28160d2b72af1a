import type { StepContext } from '../../src/contract/executor.ts';
import type { Command } from './commands.ts';

/** A command that was sent, with the driver's reply. */
export interface Exchange extends Command {
  readonly reply: unknown;
  /** For EXEC, the commands that it ran. */
  readonly queued?: readonly Command[];
}

/** Gives each EXEC its commands, and finds a MULTI that nothing ended. */
export function matchTransactions(sent: readonly Exchange[]): { exchanges: Exchange[]; unfinished?: Command } {
  let open: Command[] = [];
  const exchanges = sent.map((exchange) => {
    const name = exchange.name.toUpperCase();
    const [, ...queued] = name === 'EXEC' ? open : [];
    if (['EXEC', 'DISCARD', 'RESET'].includes(name)) open = [];
    else if (name === 'MULTI' || open.length > 0) open.push(exchange);
    return name === 'EXEC' ? { ...exchange, queued } : exchange;
  });
  return { exchanges, unfinished: open[0] };
}

/** Redis answers EXEC without an error of its own, even if a command in it failed or none of them ran. */
export function warnOfFailedTransactions(exchanges: readonly Exchange[], context: StepContext): void {
  for (const [index, { reply, queued, place }] of exchanges.entries()) {
    if (!queued) continue;
    if (reply === null && !isAssertedOn(index, undefined, context)) {
      context.warn('a watched key has changed, so EXEC ran no command', place);
    }
    queued.forEach((command, item) => {
      const answer: unknown = Array.isArray(reply) ? reply[item] : undefined;
      if (!(answer instanceof Error) || isAssertedOn(index, item, context)) return;
      context.warn(`${command.name} failed inside EXEC: ${answer.message}`, command.place);
    });
  }
}

/** Whether an assertion looks at this item of a command's response, or without `item` at the response itself, in any spelling of indexes. */
function isAssertedOn(command: number, item: number | undefined, context: StepContext): boolean {
  const at = (list: string, index: number) => `${list}(?:\\[${index}\\]|\\.(?:${list})?${index})`;
  const response = item === undefined ? 'response' : at('response', item);
  const pattern = new RegExp(`^(?:result|\\$)\\.${at('commands', command)}\\.${response}$`, 'i');
  return context.assertedPaths().some((path) => pattern.test(path));
}
