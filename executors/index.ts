import type { Executor } from '../src/contract/executor.ts';

type Load = () => Promise<{ default: Executor }>;

/** Every built-in step type. One is imported only when a suite uses it. */
export const builtinExecutors: ReadonlyMap<string, Load> = new Map<string, Load>([
  ['amqp', () => import('./amqp/index.ts')],
  ['calls', () => import('./calls/index.ts')],
  ['dbfixtures', () => import('./dbfixtures/index.ts')],
  ['exec', () => import('./exec/index.ts')],
  ['grpc', () => import('./grpc/index.ts')],
  ['http', () => import('./http/index.ts')],
  ['imap', () => import('./imap/index.ts')],
  ['kafka', () => import('./kafka/index.ts')],
  ['mock', () => import('./mock/index.ts')],
  ['mongo', () => import('./mongo/index.ts')],
  ['mqtt', () => import('./mqtt/index.ts')],
  ['odbc', () => import('./odbc/index.ts')],
  ['ovhapi', () => import('./ovhapi/index.ts')],
  ['rabbitmq', () => import('./rabbitmq/index.ts')],
  ['readfile', () => import('./readfile.ts')],
  ['receive', () => import('./receive/index.ts')],
  ['redis', () => import('./redis/index.ts')],
  ['smtp', () => import('./smtp/index.ts')],
  ['sql', () => import('./sql/index.ts')],
  ['ssh', () => import('./ssh/index.ts')],
  ['web', () => import('./web/index.ts')],
  ['websocket', () => import('./websocket/index.ts')],
]);

/** Venom's step types that Krait lacks. Their names are free for plugins and user executors. */
export const typesLeftToPlugins: ReadonlySet<string> = new Set(['couchbase']);

/** Venom has no such types, so a suite may have a user executor of that name, which then wins. */
export const addedTypes: ReadonlySet<string> = new Set(['calls', 'mock', 'receive', 'websocket']);

/** The keys that give a step without `type` its type. */
export const typeImpliedByKey: ReadonlyMap<string, string> = new Map([
  ['script', 'exec'],
  ['command', 'exec'],
]);
