import { resolve } from 'node:path';
import type { Options } from '../config/settings.ts';
import { discardReport } from '../report/output/folder.ts';
import { suiteFileName, type Target } from '../report/targets.ts';
import { createFileKeys } from '../run/records/file-keys.ts';

/** Removes what an earlier run left at the paths of this one, which would pass for its result if it wrote none. */
export function discardOldReports(
  { settings, targets }: { readonly settings: Options; readonly targets: readonly Target[] },
  suitePaths: readonly string[],
  cwd: string,
): void {
  for (const { path } of targets) if (path !== undefined) discardReport(resolve(cwd, path));
  if (settings.output_dir === '') return;
  for (const fileKey of suitePaths.map(createFileKeys(cwd))) {
    discardReport(resolve(cwd, settings.output_dir, suiteFileName(fileKey, settings.format)));
  }
}
