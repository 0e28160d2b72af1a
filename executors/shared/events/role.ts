import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { checkListenerName, type ListenInput } from './listen.ts';

/** A broker's step either listens or has one of Venom's roles. Only `reader`, the role that reads, goes with `listen`. */
export function checkListenOrRole(type: string, input: ListenInput & { clientType?: string }, reader: string): void {
  const { listen, clientType } = input;
  checkListenerName(input);
  if (listen === undefined && clientType === undefined) {
    throw new InputError(`this ${type} step needs "clientType" or "listen"`);
  }
  if (listen !== undefined && clientType !== undefined && clientType !== reader) {
    throw new InputError(`"listen" does not go with clientType: ${clientType}`, 'listen');
  }
}

/** With a key of one of Venom's roles, a listener would seem to send messages, or to hear other ones than it does. */
export function warnOfKeysBesideListen<Input extends ListenInput & { messages?: unknown; messageLimit?: number }>(
  input: Input,
  warn: StepContext['warn'],
  ownKeys: readonly (keyof Input & string)[] = [],
): void {
  if (input.listen === undefined) return;
  const idleKeys = ['messages', 'messageLimit', ...ownKeys] as const;
  for (const key of idleKeys.filter((key) => input[key])) {
    warn(`${key} has no effect with "listen": the step sends nothing, and hears all that comes from now on`, key);
  }
}
