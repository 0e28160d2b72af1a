import { readFileSync } from 'node:fs';
import { join, relative, resolve, sep } from 'node:path';

const RUNNER = ['src/commands/prepare.ts', 'src/commands/run.ts'];
const HTTP_STEP = 'executors/http/index.ts';
const BUILT_ON_HTTP = /^executors\/(?:http|ovhapi|websocket)\//;

/**
 * esbuild makes a chunk for each set of lazy modules that share a file, and a run would start by reading fifty.
 * Once every lazy module imports the whole runner, the runner stays in one. The same goes for the http step.
 */
export const withFewChunks = {
  name: 'with-few-chunks',
  setup(build) {
    build.onResolve({ filter: /^\..*\.ts$/ }, ({ kind, path, resolveDir }) =>
      kind === 'dynamic-import' ? { path: relative('.', join(resolveDir, path)), namespace: 'lazy' } : undefined,
    );
    build.onLoad({ filter: /./, namespace: 'lazy' }, ({ path }) => {
      const target = JSON.stringify(resolve(path));
      const shared = BUILT_ON_HTTP.test(path.replaceAll(sep, '/')) ? [...RUNNER, HTTP_STEP] : RUNNER;
      // esbuild itself fails the build if one of these paths leads nowhere.
      const lines = [...shared.map((module) => `import './${module}';`), `export * from ${target};`];
      if (/^export default /m.test(readFileSync(path, 'utf8'))) lines.push(`export { default } from ${target};`);
      return { contents: lines.join('\n'), resolveDir: '.' };
    });
  },
};
