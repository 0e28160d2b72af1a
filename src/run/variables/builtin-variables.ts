import { basename, extname, sep } from 'node:path';
import type { Container, Suite } from '../../suite/model.ts';
import type { RunContext } from '../frame.ts';
import { Layer } from './layer.ts';

/** The `venom.*` variables of a suite or a context. */
export function builtinsOf(container: Container | Suite, run: RunContext): Layer {
  const { path, workdir } = container;
  const cases = 'cases' in container ? container.cases : [];
  const now = new Date();
  const values = {
    ...run.builtins,
    'venom.datetime': formatLocalTime(now),
    'venom.timestamp': String(Math.floor(now.getTime() / 1000)),
    'venom.testsuite.filename': basename(path),
    'venom.testsuite.filepath': path,
    'venom.testsuite.shortName': basename(path, extname(path)),
    'venom.testsuite.workdir': workdir.replaceAll(sep, '/'),
    'venom.testsuite.totalSteps': cases.reduce((total, { stepCount }) => total + stepCount, 0),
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
