import { unescape as percentDecode } from 'node:querystring';
import { splitHostAndPort } from '../../../src/net/host-and-port.ts';
import { badDsn, onlyServer, parsePort, parseUrl, splitAtFirst } from '../dsn.ts';
import { tunesAnotherClient } from '../dsn-parameters.ts';

export interface MysqlDsn {
  readonly user: string;
  readonly password: string;
  readonly host: string;
  readonly port: number;
  readonly socketPath?: string;
  readonly database: string;
  readonly parameters: ReadonlyMap<string, string>;
}

const DEFAULT_HOST = '127.0.0.1';
const DEFAULT_PORT = 3306;
const EXAMPLE = 'user:password@tcp(host:3306)/database';

// The password is written as it is, so it runs to the last @ that leaves a valid rest.
const GO_FORM =
  /^(?:(?<credentials>.*)@)?(?<network>\w*)(?:\((?<address>[^)]*)\))?\/(?<name>[^/?]*)(?:\?(?<query>.*))?$/s;

const SCHEME = /^(?:jdbc:)?(?:mysql2?|mariadb)(?:\+\w+)?:\/\//;

/** How JDBC, Prisma and SQLAlchemy spell the parameters of Go's driver, and the unit that their numbers have. */
const SYNONYMS: ReadonlyMap<string, readonly [name: string, unit?: string]> = new Map([
  ['allowMultiQueries', ['multiStatements']],
  ['serverTimezone', ['loc']],
  ['connectionTimeZone', ['loc']],
  ['connectTimeout', ['timeout', 'ms']],
  ['socketTimeout', ['readTimeout', 'ms']],
  ['connect_timeout', ['timeout', 's']],
  ['socket_timeout', ['readTimeout', 's']],
  ['read_timeout', ['readTimeout', 's']],
  ['x-statement-timeout', ['readTimeout', 'ms']],
  ['unix_socket', ['socket']],
]);

export function parseDsn(dsn: string): MysqlDsn {
  if (!SCHEME.test(dsn)) return fromGoForm(dsn);
  const rest = dsn.replace(SCHEME, '');
  if (!/(?:^|@)(?:tcp[46]?|unix)\(/.test(rest)) return fromUrl(dsn);
  // golang-migrate puts a scheme before Go's form, and percent-decodes the login.
  const parsed = fromGoForm(rest);
  return { ...parsed, user: percentDecode(parsed.user), password: percentDecode(parsed.password) };
}

function fromUrl(dsn: string): MysqlDsn {
  const url = parseUrl(dsn);
  const { host, port } = onlyServer(url);
  const { user = url.user, password = url.password, socket, ...others } = Object.fromEntries(translate(url.parameters));
  const parameters = new Map(Object.entries(others));
  return { user, password, ...tcpAddress(host, port), socketPath: socket, database: url.name, parameters };
}

function translate(pairs: Iterable<[string, string]>): [string, string][] {
  return [...pairs].flatMap(([written, value]): [string, string][] => {
    const isUtf8 = written === 'characterEncoding' && /^utf-?8/i.test(value);
    if (isUtf8 || tunesAnotherClient(written)) return [];
    const [name, unit = ''] = SYNONYMS.get(written) ?? [written];
    return [[name, value + unit]];
  });
}

function fromGoForm(dsn: string): MysqlDsn {
  const { credentials = '', network, address = '', name = '', query = '' } = GO_FORM.exec(dsn)?.groups ?? {};
  if (network === undefined) throw badDsn(`expected ${EXAMPLE} or a mysql:// URL`);
  if (!/^(?:tcp[46]?|unix|)$/.test(network)) throw badDsn(`the address goes in tcp(…) or unix(…), as in ${EXAMPLE}`);

  const [user, password] = splitAtFirst(credentials, ':');
  const socketPath = network === 'unix' ? address || '/tmp/mysql.sock' : undefined;
  const { host, port } = splitHostAndPort(socketPath ? '' : address);
  const parameters = new Map(translate(new URLSearchParams(query)));
  return { user, password, ...tcpAddress(host, port), socketPath, database: name, parameters };
}

function tcpAddress(host: string, port: string) {
  return { host: host || DEFAULT_HOST, port: parsePort(port, DEFAULT_PORT) };
}
