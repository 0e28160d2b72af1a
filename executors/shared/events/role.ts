import { InputError } from '../../../src/contract/executor.ts';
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
