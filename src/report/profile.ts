import { Session } from 'node:inspector';
import type { Reporter } from '../contract/reporter.ts';
import type { OutputFolder } from './output/folder.ts';

/** Profiles the run from now on, into a file that Chrome's developer tools and most editors open. */
export function profileReporter(folder: OutputFolder, announce: (path: string) => void): Reporter {
  const session = new Session();
  session.connect();
  session.post('Profiler.enable');
  session.post('Profiler.start');
  return {
    onRunEnd() {
      let content = '';
      // The inspector of this same thread answers before `post` returns.
      session.post('Profiler.stop', (_, reply) => {
        content = JSON.stringify(reply.profile);
      });
      session.disconnect();
      announce(folder.write('krait.cpuprofile', content));
    },
  };
}
