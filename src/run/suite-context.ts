import { basename, extname, sep } from 'node:path';
import { ignore, type Report } from '../diagnostics/diagnostic.ts';
import type { Suite } from '../suite/model.ts';
import type { RunContext, SuiteContext } from './frame.ts';
import { labelOf } from './label.ts';
import { Layer } from './layer.ts';
import { Resources } from './resources.ts';
import { Scope } from './scope.ts';
import type { SuiteVariables } from './variables.ts';

/** `outside` holds the variables from flags, the environment and files, strongest first. */
export function createSuiteContext(suite: Suite, outside: readonly Layer[], run: RunContext): SuiteContext {
  const builtins = builtinsOf(suite, run);
  const variables: SuiteVariables = {
    outer: [builtins, ...outside],
    own: Layer.declared(suite.variables),
    captures: new Layer(),
    results: new Layer(),
    cache: new Map(),
  };
  const layers = [...variables.outer, variables.own];
  const scopeWith = (warn: Report) =>
    new Scope({ layers, olderLayers: [], cache: variables.cache, isInUserExecutor: false }, warn);

  const name = labelOf(suite.name, scopeWith(ignore));
  builtins.set('venom.testsuite', name);
  builtins.set('venom.testsuite.name', name);
  const secrets = [...run.secrets, ...suite.secrets.map((secret) => secret.name)];
  return { run, suite, name, variables, secrets, resources: new Resources(), scopeWith };
}

function builtinsOf({ path, workdir, cases }: Suite, run: RunContext): Layer {
  const now = new Date();
  const values = {
    ...run.builtins,
    'venom.datetime': formatLocalTime(now),
    'venom.timestamp': String(Math.floor(now.getTime() / 1000)),
    'venom.testsuite.filename': basename(path),
    'venom.testsuite.filepath': path,
    'venom.testsuite.shortName': basename(path, extname(path)),
    'venom.testsuite.workdir': workdir.replaceAll(sep, '/'),
    'venom.testsuite.totalSteps': cases.reduce((total, { steps }) => total + steps.length, 0),
  };
  return Layer.of(values, true);
}

/** RFC 3339 in the machine's time zone, to the second. */
function formatLocalTime(date: Date): string {
  const minutesEast = -date.getTimezoneOffset();
  const clock = new Date(date.getTime() + minutesEast * 60_000).toISOString().slice(0, 19);
  if (minutesEast === 0) return `${clock}Z`;
  const offset = new Date(Math.abs(minutesEast) * 60_000).toISOString().slice(11, 16);
  return `${clock}${minutesEast > 0 ? '+' : '-'}${offset}`;
}
