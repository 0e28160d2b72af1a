import type { DatabaseUrl } from '../../../src/net/address.ts';
import { splitHostAndPort } from '../../../src/net/host-and-port.ts';
import { badDsn, parseUrl } from '../dsn.ts';
import { toLibpq } from './other-clients.ts';

/** The keywords of a connection string with their values. */
export type Keywords = ReadonlyMap<string, string>;

const KEYWORD_BY_VARIABLE = {
  PGHOST: 'host',
  PGPORT: 'port',
  PGDATABASE: 'dbname',
  PGUSER: 'user',
  PGPASSWORD: 'password',
  PGPASSFILE: 'passfile',
  PGOPTIONS: 'options',
  PGAPPNAME: 'application_name',
  PGSSLMODE: 'sslmode',
  PGSSLCERT: 'sslcert',
  PGSSLKEY: 'sslkey',
  PGSSLROOTCERT: 'sslrootcert',
  PGCONNECT_TIMEOUT: 'connect_timeout',
  PGCHANNELBINDING: 'channel_binding',
  PGTARGETSESSIONATTRS: 'target_session_attrs',
  PGTZ: 'timezone',
  PGGEQO: 'geqo',
};

/** `password= dbname=shop` has an empty password. libpq would take the next pair for it, and open another database. */
const PAIR =
  /\s*(?<keyword>[\w.-]+)(?:=(?=\s+[a-z_]+=)|\s*=\s*(?:'(?<quoted>(?:[^'\\]|\\.)*)'|(?!')(?<bare>(?:[^\s\\]|\\.)*)))/gsy;
const URL_START = /^(?:jdbc:)?(?:postgres(?:ql)?(?:\+\w+)?|pgx\d?):\/\//;

/** Reads a URL or `keyword=value` pairs. What they leave out comes from the PG… variables. */
export function keywordsOf(dsn: string, env: Readonly<Record<string, string | undefined>>): Keywords {
  const defaults = Object.entries(KEYWORD_BY_VARIABLE).flatMap(([variable, keyword]) => {
    const value = env[variable];
    return value ? [[keyword, value] as const] : [];
  });
  // JDBC may name only the database.
  const text = dsn.replace(/^jdbc:postgresql:(?!\/)/, '$&///');
  const pairs = URL_START.test(text) ? pairsInUrl(text) : pairsInText(text);
  const written = new Map(pairs.map(([keyword, value]) => [keyword.toLowerCase(), value]));
  // Venom's driver insists on TLS by default. The clients whose addresses it cannot read only prefer it.
  const prefersTls = /^jdbc:|^\w+\+|^pgx/.test(text) || written.has('schema');
  const sslmode = prefersTls ? 'prefer' : 'require';
  return new Map([['sslmode', sslmode], ...defaults, ...toLibpq(written, { isJdbc: text.startsWith('jdbc:') })]);
}

function pairsInUrl(dsn: string): [string, string][] {
  const { user, password, servers, name, parameters } = parseUrl(dsn);
  const inPath = Object.entries({ user, password, ...joinServers(servers), dbname: name });
  // SQLAlchemy repeats `host`, each time with its port.
  const hosts = parameters.filter(([keyword]) => keyword === 'host').map(([, value]) => value);
  const isList = hosts.length > 1 || /^[^:/]+:\d+$/.test(hosts[0] ?? '');
  const listed = isList ? Object.entries(joinServers(hosts.map(splitHostAndPort))) : [];
  return [...inPath, ...parameters, ...listed].filter(([, value]) => value !== '');
}

function joinServers(servers: DatabaseUrl['servers']): { host: string; port: string } {
  const ports = servers.map(({ port }) => port);
  return { host: servers.map(({ host }) => host).join(), port: ports.some(Boolean) ? ports.join() : '' };
}

function pairsInText(dsn: string): [string, string][] {
  const matches = [...dsn.matchAll(PAIR)];
  const rest = dsn.slice(matches.reduce((length, [text]) => length + text.length, 0)).trimStart();
  if (rest !== '') {
    const cause = /^[\w.]+\s*=\s*'/.test(rest)
      ? 'a quote is not closed'
      : 'expected keyword=value or a postgres:// URL';
    throw badDsn(`${cause}, at character ${dsn.length - rest.length + 1}`);
  }
  return matches.map(({ groups: { keyword = '', quoted, bare = '' } = {} }) => [
    keyword,
    (quoted ?? bare).replace(/\\(.)/gs, '$1'),
  ]);
}
