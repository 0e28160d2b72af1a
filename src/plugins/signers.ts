import type { Executor, Signer } from '../contract/executor.ts';
import type { Schema } from '../contract/schema.ts';
import type { Toolbox } from './toolbox.ts';

const OPTIONS: Schema = { isData: true };

/** Lets each step type that takes `auth` name the signers there, and call them. */
export function offerSigners({ executors }: Toolbox, signers: ReadonlyMap<string, Signer>): void {
  if (signers.size === 0) return;
  for (const [name, load] of executors) {
    executors.set(name, async () => ({ default: withSigners((await load()).default, signers) }));
  }
}

function withSigners(executor: Executor, signers: ReadonlyMap<string, Signer>): Executor {
  const { input } = executor;
  const auth = input.properties?.auth;
  if (!auth?.isAuth) return executor;
  const schemes = { ...auth.properties, ...Object.fromEntries([...signers.keys()].map((name) => [name, OPTIONS])) };
  return {
    ...executor,
    input: { ...input, properties: { ...input.properties, auth: { ...auth, properties: schemes } } },
    run: (given, context) => executor.run(given, { ...context, signers }),
  };
}
