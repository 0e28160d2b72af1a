import { AsyncLocalStorage } from 'node:async_hooks';

/**
 * Runs `work`, and tells it of the uncaught errors that stem from it. The process only gets observers, so what such an
 * error does to it stays the program's choice: by default, Node ends it.
 */
export async function observingUncaught<Result>(
  work: (errors: readonly unknown[]) => Promise<Result>,
): Promise<Result> {
  const errors: unknown[] = [];
  const inWork = new AsyncLocalStorage<true>();
  const observe = (error: unknown) => {
    if (inWork.getStore()) errors.push(error);
  };
  process.on('uncaughtExceptionMonitor', observe);
  // The first listener for rejections would keep Node from treating them as uncaught errors.
  if (process.listenerCount('unhandledRejection') > 0) process.on('unhandledRejection', observe);
  try {
    return await inWork.run(true, work, errors);
  } finally {
    process.off('uncaughtExceptionMonitor', observe);
    process.off('unhandledRejection', observe);
    inWork.disable();
  }
}
