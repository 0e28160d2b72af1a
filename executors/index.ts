import type { Executor } from '../src/contract/executor.ts';

type Load = () => Promise<{ default: Executor }>;

/** Every built-in step type. One is imported only when a suite uses it. */
export const builtinExecutors: ReadonlyMap<string, Load> = new Map<string, Load>([
  ['amqp', () => import('./amqp/index.ts')],
  ['dbfixtures', () => import('./dbfixtures/index.ts')],
  ['exec', () => import('./exec/index.ts')],
  ['http', () => import('./http/index.ts')],
  ['imap', () => import('./imap/index.ts')],
  ['kafka', () => import('./kafka/index.ts')],
  ['mqtt', () => import('./mqtt/index.ts')],
  ['rabbitmq', () => import('./rabbitmq/index.ts')],
  ['readfile', () => import('./readfile.ts')],
  ['redis', () => import('./redis/index.ts')],
  ['smtp', () => import('./smtp/index.ts')],
  ['sql', () => import('./sql/index.ts')],
]);

/** The keys that give a step without `type` its type. */
export const typeImpliedByKey: ReadonlyMap<string, string> = new Map([
  ['script', 'exec'],
  ['command', 'exec'],
]);
