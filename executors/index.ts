import type { Executor } from '../src/contract/executor.ts';

type Load = () => Promise<{ default: Executor }>;

/** Every built-in step type. One is imported only when a suite uses it. */
export const builtinExecutors: ReadonlyMap<string, Load> = new Map<string, Load>([
  ['dbfixtures', () => import('./dbfixtures/index.ts')],
  ['exec', () => import('./exec/index.ts')],
  ['http', () => import('./http/index.ts')],
  ['kafka', () => import('./kafka/index.ts')],
  ['readfile', () => import('./readfile.ts')],
  ['redis', () => import('./redis/index.ts')],
  ['sql', () => import('./sql/index.ts')],
]);

/** The keys that give a step without `type` its type. */
export const typeImpliedByKey: ReadonlyMap<string, string> = new Map([
  ['script', 'exec'],
  ['command', 'exec'],
]);
