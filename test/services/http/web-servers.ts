import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { TestContext } from 'node:test';
import { closedPort } from '../../support/servers.ts';
import { certify, writeInto } from '../certificate.ts';
import { findProgram, needing, Service } from '../service.ts';

const NGINX = findProgram('nginx');
const LIGHTTPD = findProgram('lighttpd');

export const NEEDS_NGINX = needing('nginx', NGINX);
export const NEEDS_LIGHTTPD = needing('lighttpd', LIGHTTPD);

/** Serves these locations on three ports: HTTP/1.1, HTTP/2 without TLS, and both with TLS. */
export async function startNginx(t: TestContext, locations: string) {
  const service = new Service({ avoidsRoot: true });
  t.after(() => service.stop());
  const { cert, certFile, keyFile } = certify(service);
  const ports = { plain: await closedPort(), h2c: await closedPort(), secure: await closedPort() };
  const folders = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);
  const settings = `daemon off; pid nginx.pid; error_log stderr notice; events {}
    http {
      access_log off; ${folders.join(' ')}
      server {
        listen 127.0.0.1:${ports.plain}; listen 127.0.0.1:${ports.h2c} http2; listen 127.0.0.1:${ports.secure} ssl http2;
        ssl_certificate ${certFile}; ssl_certificate_key ${keyFile}; absolute_redirect off;
        ${locations}
      }
    }`;
  const file = writeInto(service, 'nginx.conf', settings);
  await service.start(NGINX, ['-e', 'stderr', '-p', service.folder, '-c', file], /start worker process /);
  return { ...ports, cert };
}

/** Serves `/ALGORITHM/` to the user ada, behind a Digest challenge with that algorithm. */
export async function startDigestServer(t: TestContext, password: string, algorithms: string[]): Promise<string> {
  const service = new Service();
  t.after(() => service.stop());
  const port = await closedPort();
  const rules = algorithms.map((name) => {
    mkdirSync(join(service.folder, name));
    writeInto(service, `${name}/index.html`, 'welcome');
    return `"/${name}/" => ("method" => "digest", "algorithm" => "${name}", "realm" => "a, b", "require" => "valid-user")`;
  });
  const settings = `
    server.modules = ("mod_indexfile", "mod_auth", "mod_authn_file")
    server.document-root = "${service.folder}"
    server.bind = "127.0.0.1"
    server.port = ${port}
    index-file.names = ("index.html")
    mimetype.assign = (".html" => "text/html")
    auth.backend = "plain"
    auth.backend.plain.userfile = "${writeInto(service, 'users', `ada:${password}\n`)}"
    auth.require = (${rules.join(', ')})`;
  await service.start(LIGHTTPD, ['-D', '-f', writeInto(service, 'lighttpd.conf', settings)], /server started/);
  return `http://127.0.0.1:${port}`;
}
