import { get as getPlain } from 'node:http';
import { get as getSecure } from 'node:https';
import { connect } from 'node:net';
import { InputError } from '../../src/contract/executor.ts';
import { isPort } from '../../src/net/host-and-port.ts';
import { describeNetworkError } from '../../src/net/network-error.ts';
import { compileRegex } from '../../src/values/regex.ts';

const PROBE_TIMEOUT_MS = 2000;

export interface Ready {
  url?: string;
  port?: number;
  log?: string;
  reuse?: boolean;
}

export interface Probe {
  /** The address that is probed, such as `port 3000`. Another process may already hold it. */
  readonly address?: string;
  /** Says what is still missing, or nothing once the service is ready. */
  check(output: string): Promise<string | undefined>;
}

export function probesFor(ready: Ready | undefined): Probe[] {
  const { url, port, log } = ready ?? {};
  const probes = [url && urlProbe(url), port !== undefined && portProbe(port), log && logProbe(log)];
  const given = probes.filter((probe) => typeof probe === 'object');
  if (ready && given.length === 0) throw new InputError('ready needs "url", "port" or "log"', 'ready');
  if (ready?.reuse && !given.some(({ address }) => address)) {
    throw new InputError('reuse needs "url" or "port", to find the running service', ['ready', 'reuse']);
  }
  return given;
}

/** Any status below 500 shows that the service is up. Its certificate is for the http steps to judge. */
function urlProbe(url: string): Probe {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url)) {
    throw new InputError(`"${url}" is not an http:// or https:// address`, ['ready', 'url']);
  }
  const check = () =>
    new Promise<string | undefined>((resolve) => {
      const options = { agent: false, rejectUnauthorized: false, timeout: PROBE_TIMEOUT_MS };
      const request = (url.startsWith('https') ? getSecure : getPlain)(url, options, ({ statusCode = 500 }) => {
        resolve(statusCode < 500 ? undefined : `${url} answers ${statusCode}`);
        request.destroy();
      });
      request.on('timeout', () => request.destroy(new Error('no answer')));
      request.on('error', (error) => resolve(`${url}: ${describeNetworkError(error)}`));
    });
  return { address: url, check };
}

function portProbe(port: number): Probe {
  if (!isPort(port)) throw new InputError(`${port} is not a port`, ['ready', 'port']);
  const isOpenOn = (host: string) =>
    new Promise<boolean>((resolve) => {
      const socket = connect({ host, port, timeout: PROBE_TIMEOUT_MS }, () => {
        resolve(true);
        socket.destroy();
      });
      socket.on('timeout', () => socket.destroy());
      socket.on('error', () => {}).on('close', () => resolve(false));
    });
  const check = async () =>
    (await isOpenOn('127.0.0.1')) || (await isOpenOn('::1')) ? undefined : `nothing listens on port ${port}`;
  return { address: `port ${port}`, check };
}

/** The text counts both as it stands and as a pattern, so `Ready (dev)` needs no escapes. */
function logProbe(log: string): Probe {
  const regex = regexIfValid(log);
  return {
    check: async (output) => (output.includes(log) || regex?.test(output) ? undefined : `it has not printed "${log}"`),
  };
}

function regexIfValid(pattern: string) {
  try {
    return /[\\^$*+?([{|]/.test(pattern) ? compileRegex(`(?m)${pattern}`) : undefined;
  } catch {
    return undefined;
  }
}
