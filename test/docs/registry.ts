import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { TestContext } from 'node:test';
import { ROOT } from '../support/krait.ts';
import { serve } from '../support/servers.ts';

const readJson = (...path: string[]) => JSON.parse(readFileSync(join(ROOT, ...path), 'utf8'));

/** A registry on loopback. It offers the packages in this clone's node_modules, so that npm can really install them. */
export async function serveRegistry(t: TestContext): Promise<string> {
  const folders = Object.keys(readJson('package-lock.json').packages).filter((folder) =>
    existsSync(join(ROOT, folder)),
  );

  const versionsOf = (name: string) =>
    folders
      .filter((folder) => folder.endsWith(`node_modules/${name}`))
      .map((folder) => ({ ...readJson(folder, 'package.json'), dist: { tarball: `${url}/-/${folder}` } }));

  const { url } = await serve(t, (request, response) => {
    const path = decodeURIComponent(request.url);
    if (path.startsWith('/-/')) return response.end(tarballOf(join(ROOT, path.slice('/-/'.length))));
    const name = path.slice(1);
    const versions = versionsOf(name);
    response.statusCode = versions.length > 0 ? 200 : 404;
    response.end(JSON.stringify({ name, versions: Object.fromEntries(versions.map((one) => [one.version, one])) }));
  });
  return url;
}

function tarballOf(folder: string): Buffer {
  const args = ['-c', '--hard-dereference', '--exclude=node_modules', '-C', dirname(folder), basename(folder)];
  return execFileSync('tar', args, { maxBuffer: Number.POSITIVE_INFINITY });
}
