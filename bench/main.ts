// Prints the tables of docs/performance.md, or those that the arguments name.

import { cpus } from 'node:os';
import { checkAndReport } from './authoring.ts';
import { listeners } from './events.ts';
import { execSteps } from './exec.ts';
import { heavySuites } from './heavy.ts';
import { httpCases } from './http.ts';
import { mockServer } from './mock.ts';
import { largeContract } from './openapi.ts';
import { reportCosts } from './reports.ts';
import { scaling } from './scale.ts';
import { strengthCosts } from './strength.ts';
import { heading } from './table.ts';
import { openTrack, type Track } from './timing.ts';

const TABLES: Record<string, (track: Track) => Promise<void>> = {
  http: httpCases,
  exec: execSteps,
  heavy: heavySuites,
  scale: scaling,
  reports: reportCosts,
  strength: strengthCosts,
  mock: mockServer,
  events: listeners,
  async tools(track) {
    heading('Workload', 'Result');
    await checkAndReport(track);
    await largeContract(track);
  },
};

const wanted = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TABLES);
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}`);
for (const name of wanted) {
  const printTable = TABLES[name];
  if (!printTable) throw new Error(`no table is named ${name}; there are ${Object.keys(TABLES).join(', ')}`);
  const track = await openTrack();
  console.log();
  await printTable(track).finally(track.close);
}
