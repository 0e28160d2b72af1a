import { splitHostAndPort } from '../../../src/net/host-and-port.ts';
import { badDsn, parsePort, parseUrl, splitAtFirst } from '../dsn.ts';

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

export function parseDsn(dsn: string): MysqlDsn {
  return /^(?:mysql|mariadb):\/\//.test(dsn) ? fromUrl(dsn) : fromGoForm(dsn);
}

function fromUrl(dsn: string): MysqlDsn {
  const { user, password, host, port, name, parameters: pairs } = parseUrl(dsn);
  const parameters = new Map(pairs);
  const socketPath = parameters.get('socket');
  parameters.delete('socket');
  return { user, password, ...tcpAddress(host, port), socketPath, database: name, parameters };
}

function fromGoForm(dsn: string): MysqlDsn {
  const { credentials = '', network, address = '', name = '', query = '' } = GO_FORM.exec(dsn)?.groups ?? {};
  if (network === undefined) throw badDsn(`expected ${EXAMPLE} or a mysql:// URL`);
  if (!/^(?:tcp[46]?|unix|)$/.test(network)) throw badDsn(`the address goes in tcp(…) or unix(…), as in ${EXAMPLE}`);

  const [user, password] = splitAtFirst(credentials, ':');
  const socketPath = network === 'unix' ? address || '/tmp/mysql.sock' : undefined;
  const { host, port } = splitHostAndPort(socketPath ? '' : address);
  const parameters = new Map(new URLSearchParams(query));
  return { user, password, ...tcpAddress(host, port), socketPath, database: name, parameters };
}

function tcpAddress(host: string, port: string) {
  return { host: host || DEFAULT_HOST, port: parsePort(port, DEFAULT_PORT) };
}
