import { createHash, createHmac } from 'node:crypto';
import type { ServerHostKeyAlgorithm } from 'ssh2';
import { type StepContext, StepError } from '../../src/contract/executor.ts';
import type { HostAndPort } from '../../src/net/host-and-port.ts';
import { readUserFile } from './files.ts';
import { DEFAULT_PORT } from './input.ts';

const ENTRY = /^[ \t]*(?:@(?<marker>\S+)[ \t]+)?(?<hosts>[^#\s]\S*)[ \t]+(?<type>\S+)[ \t]+(?<key>AAAA\S+)/gm;
const ALGORITHMS = new Map<string, ServerHostKeyAlgorithm[]>([
  ['ssh-ed25519', ['ssh-ed25519']],
  ['ecdsa-sha2-nistp256', ['ecdsa-sha2-nistp256']],
  ['ecdsa-sha2-nistp384', ['ecdsa-sha2-nistp384']],
  ['ecdsa-sha2-nistp521', ['ecdsa-sha2-nistp521']],
  ['ssh-rsa', ['rsa-sha2-512', 'rsa-sha2-256', 'ssh-rsa']],
]);

export interface KnownHost {
  /** The kinds of key that are known for the host. A server has several, and must be asked for one of these. */
  readonly algorithms: ServerHostKeyAlgorithm[];
  /** Why this key is not to be trusted, if it is not. */
  objectionTo(key: Buffer): StepError | undefined;
}

export function readKnownHost(written: string, { host, port }: HostAndPort, context: StepContext): KnownHost {
  const isInline = written.search(ENTRY) >= 0;
  const text = isInline ? written : readUserFile(written, 'known_hosts', context).text;
  const name = (port === DEFAULT_PORT ? host : `[${host}]:${port}`).toLowerCase();
  const entries = [...text.matchAll(ENTRY)]
    .map(({ groups = {} }) => groups)
    .filter(({ hosts = '' }) => isListed(name, hosts.split(',')));
  const trusted = entries.filter(({ marker }) => marker === undefined);
  const algorithms = [...new Set(trusted.flatMap(({ type = '' }) => ALGORITHMS.get(type) ?? []))];
  const refusal = (message: string) => new StepError(message, { place: 'known_hosts' });
  if (algorithms.length === 0) throw refusal(`known_hosts has no key for ${name}`);

  return {
    algorithms,
    objectionTo(key) {
      const same = entries.filter((entry) => entry.key === key.toString('base64'));
      const subject = `the key of ${name}, ${fingerprintOf(key)},`;
      if (same.some(({ marker }) => marker === 'revoked')) return refusal(`${subject} is revoked`);
      return same.some(({ marker }) => !marker) ? undefined : refusal(`${subject} is not the one in known_hosts`);
    },
  };
}

function isListed(name: string, patterns: readonly string[]): boolean {
  const isExcluded = patterns.some((pattern) => pattern.startsWith('!') && matches(name, pattern.slice(1)));
  return !isExcluded && patterns.some((pattern) => matches(name, pattern));
}

function matches(name: string, pattern: string): boolean {
  const [, salt, hash] = /^\|1\|(.+)\|(.+)$/.exec(pattern) ?? [];
  if (salt) return createHmac('sha1', Buffer.from(salt, 'base64')).update(name).digest('base64') === hash;
  const escaped = pattern.replace(/[^\w*?]/g, '\\$&');
  return new RegExp(`^${escaped.replaceAll('*', '.*').replaceAll('?', '.')}$`, 'i').test(name);
}

function fingerprintOf(key: Buffer): string {
  return `SHA256:${createHash('sha256').update(key).digest('base64').replace(/=+$/, '')}`;
}
