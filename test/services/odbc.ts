import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { ROOT } from '../support/krait.ts';
import { needing } from './service.ts';

const isBuilt = spawnSync(process.execPath, ['-e', 'require("odbc")'], { cwd: ROOT }).status === 0;
const drivers = existsSync('/etc/odbcinst.ini') ? readFileSync('/etc/odbcinst.ini', 'utf8') : '';

export const needsOdbc = needing(
  'the odbc package built, and drivers for SQLite and PostgreSQL',
  isBuilt && drivers.includes('[SQLite3]') && drivers.includes('[PostgreSQL Unicode]'),
);
