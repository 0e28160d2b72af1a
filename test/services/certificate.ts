import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { makeCertificate } from '../support/servers.ts';
import type { Service } from './service.ts';

/** Writes a file into a server's folder, and gives its path. */
export function writeInto({ folder }: Service, name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

/** Gives a server a self-signed certificate for `localhost`. */
export function certify(service: Service) {
  const { cert, key } = makeCertificate('localhost');
  return { cert, key, certFile: writeInto(service, 'cert.pem', cert), keyFile: writeInto(service, 'key.pem', key) };
}
