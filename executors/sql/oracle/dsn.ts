import { formatHostAndPort } from '../../../src/net/host-and-port.ts';
import { parseBoolean } from '../../../src/values/text.ts';
import { DEFAULT_CONNECT_TIMEOUT_MS } from '../../shared/database/limits.ts';
import { badDsn, onlyServer, parsePort, parseSeconds, parseUrl } from '../dsn.ts';
import type { Login, Oracledb } from './oracledb.ts';

type Options = ReadonlyMap<string, string>;

export interface OracleDsn {
  readonly address: string;
  readonly connectTimeoutMs: number;
  readonly login: Login;
  /** The options that have no effect. */
  readonly ignored: readonly string[];
}

const KNOWN_OPTIONS = new Set([
  ...['SID', 'SERVICE NAME', 'INSTANCE NAME', 'CONNSTR', 'DBA PRIVILEGE', 'CONNECT TIMEOUT', 'CONNECTION TIMEOUT'],
  ...['SSL', 'SSL VERIFY', 'WALLET'],
]);

/** Reads go-ora's URL, whose option names are in any letter case and hold spaces. */
export function parseDsn(dsn: string, privileges: Pick<Oracledb, 'SYSDBA' | 'SYSOPER'>): OracleDsn {
  if (!/^oracle(?:\+\w+)?:\/\//.test(dsn)) throw badDsn('expected oracle://user:password@host:1521/service');
  const url = parseUrl(dsn);
  const options: Options = new Map(
    url.parameters.map(([name, value]) => [name.toUpperCase().replace('_', ' '), value]),
  );
  const ignored = [...options.keys()].filter((name) => !KNOWN_OPTIONS.has(name));
  const server = onlyServer(url);
  const host = server.host || 'localhost';
  const port = parsePort(server.port, 1521);
  const timeout = options.get('CONNECT TIMEOUT') ?? options.get('CONNECTION TIMEOUT');
  const connectTimeoutMs = timeout ? parseSeconds('CONNECT TIMEOUT', timeout) : DEFAULT_CONNECT_TIMEOUT_MS;
  const privilege = options.get('DBA PRIVILEGE')?.toUpperCase();
  const login = {
    user: url.user,
    password: url.password,
    connectString: options.get('CONNSTR') ?? descriptorOf(host, port, url.name, options),
    connectTimeout: connectTimeoutMs / 1000 || undefined,
    walletLocation: options.get('WALLET'),
    sslServerDNMatch: isOn(options.get('SSL VERIFY') ?? 'true'),
    privilege: privilege === 'SYSDBA' || privilege === 'SYSOPER' ? privileges[privilege] : undefined,
  };
  return { address: formatHostAndPort({ host, port }), connectTimeoutMs, login, ignored };
}

function descriptorOf(host: string, port: number, service: string, options: Options): string {
  const target = Object.entries({
    SID: options.get('SID'),
    SERVICE_NAME: options.has('SID') ? undefined : (options.get('SERVICE NAME') ?? service),
    INSTANCE_NAME: options.get('INSTANCE NAME'),
  }).flatMap(([name, value]) => (value ? [`(${name}=${value})`] : []));
  if (target.length === 0) throw badDsn('name a service after the address, or give ?SID=…');
  const protocol = isOn(options.get('SSL') ?? 'false') ? 'tcps' : 'tcp';
  const address = `(ADDRESS=(PROTOCOL=${protocol})(HOST=${host})(PORT=${port}))`;
  return `(DESCRIPTION=${address}(CONNECT_DATA=${target.join('')}))`;
}

function isOn(text: string): boolean {
  return parseBoolean(text) ?? /^enabled?$/i.test(text);
}
