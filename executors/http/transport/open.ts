import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import type { HttpInput } from '../input.ts';
import type { Send } from '../message.ts';
import { isForApp } from '../request/target.ts';
import type { ReceiveOptions } from '../response/received-body.ts';
import { ConnectionPool } from './pool.ts';
import { prepareRoute } from './route.ts';
import { send } from './send.ts';

const CONNECTIONS = {
  scope: 'run',
  open: () => new ConnectionPool(),
  close: (connections: ConnectionPool) => connections.close(),
} as const;

/** Requests go over the network, or into the step's app if they are for the host of `home`, the step's own origin. */
export async function openTransport(
  home: URL,
  input: HttpInput,
  context: StepContext,
  options: ReceiveOptions,
): Promise<Send> {
  const connections = await context.resource('http:connections', CONNECTIONS);
  const overNetwork: Send = async (request) =>
    send(request, await prepareRoute(request, input, context), connections, options);
  if (!isForApp(input, context)) {
    if (input.remote_address !== undefined) throw new InputError('remote_address needs an "app"', 'remote_address');
    if (input.only_mocks) context.note('only_mocks does nothing here, since the step has no "app"', 'only_mocks');
    return overNetwork;
  }

  const { openAppTransport } = await import('../app/open.ts');
  const intoApp = await openAppTransport(input, context, options);
  return (request) => (request.target.origin.host === home.host ? intoApp : overNetwork)(request);
}
