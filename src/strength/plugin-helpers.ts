import { AsyncLocalStorage } from 'node:async_hooks';
import type { Toolbox } from '../plugins/toolbox.ts';
import { createHelpers } from '../template/helpers/index.ts';

/** Runs work in which a template fails rather than call a plugin. */
type Guard = <Result>(work: () => Result) => Result;

/** A plugin's helper may count, write or ask, so it must not be called again. Cases that run meanwhile still call it. */
export function guardPluginHelpers({ helpers, hasPlugins }: Toolbox): Guard {
  if (!hasPlugins) return (work) => work();
  const isGuarded = new AsyncLocalStorage<boolean>();
  const builtin = createHelpers();
  for (const [name, helper] of helpers) {
    if (helper === builtin.get(name)) continue;
    helpers.set(name, {
      ...helper,
      call(args, surroundings) {
        if (isGuarded.getStore()) throw new Error('it is not called a second time');
        return helper.call(args, surroundings);
      },
    });
  }
  return (work) => isGuarded.run(true, work);
}
