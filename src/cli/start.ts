// The entry of the command's bundle.
import { type Installation, useInstallation } from '../support/installation.ts';

export async function start(installation?: Installation): Promise<void> {
  // Modules load packages as they are evaluated, so this comes first.
  if (installation) useInstallation(installation);
  const { main } = await import('./main.ts');
  await main(process.argv.slice(2));
}
