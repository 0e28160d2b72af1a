import Module from 'node:module';

interface Context {
  readonly parentURL?: string;
}

interface Resolved {
  readonly url: string;
  readonly shortCircuit?: boolean;
}

type Resolve = (
  specifier: string,
  context: Context,
  next: (specifier: string, context: Context) => Resolved,
) => Resolved;

/** Has `resolve` decide where `import` and `require` lead. The executable's Node can do this, though Node 20 cannot. */
export function hookResolving(resolve: Resolve): void {
  (Module as unknown as { registerHooks(hooks: { resolve: Resolve }): void }).registerHooks({ resolve });
}
