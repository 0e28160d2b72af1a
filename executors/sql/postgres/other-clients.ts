// Turns the parameters of JDBC, Prisma, SQLAlchemy's drivers and golang-migrate into libpq's keywords.
import { parseBoolean } from '../../../src/values/text.ts';
import { badDsn } from '../dsn.ts';
import { pickOneOf, tunesAnotherClient } from '../dsn-parameters.ts';

const SYNONYMS = new Map([
  ['currentschema', 'search_path'],
  ['applicationname', 'application_name'],
  ['connecttimeout', 'connect_timeout'],
  ['logintimeout', 'connect_timeout'],
  ['sockettimeout', 'socket_timeout'],
  ['tcpkeepalive', 'keepalives'],
  ['channelbinding', 'channel_binding'],
  ['readonly', 'default_transaction_read_only'],
  ['targetservertype', 'target_session_attrs'],
  ['x-statement-timeout', 'statement_timeout'],
  ['requiressl', 'ssl'],
  ['database', 'dbname'],
]);

const SERVER_TYPES = new Map([
  ['master', 'primary'],
  ['secondary', 'standby'],
  ['slave', 'standby'],
  ['preferSecondary', 'prefer-standby'],
]);

/** `written` has its names in lower case. */
export function toLibpq(written: ReadonlyMap<string, string>, { isJdbc }: { isJdbc: boolean }): Map<string, string> {
  const keywords = new Map<string, string>();
  for (const [name, value] of written) {
    if (tunesAnotherClient(name)) continue;
    const keyword = SYNONYMS.get(name) ?? name;
    if ((written.get(keyword) ?? value) !== value) throw badDsn(`${name} and ${keyword} contradict each other`);
    keywords.set(keyword, name === 'targetservertype' ? (SERVER_TYPES.get(value) ?? value) : value);
  }
  if (keywords.get('sslmode') === 'no-verify') keywords.set('sslmode', 'require');
  if (keywords.get('sslmode') === '') keywords.set('sslmode', 'require');
  translateSsl(keywords, isJdbc);
  translateSslAccept(keywords);
  return keywords;
}

/** `ssl=true` asks for encryption. To JDBC it also asks for a check of the server, unless its factory makes none. */
function translateSsl(keywords: Map<string, string>, isJdbc: boolean): void {
  const isUnchecked = keywords.get('sslfactory') === 'org.postgresql.ssl.NonValidatingFactory';
  if (isUnchecked) keywords.delete('sslfactory');
  const ssl = keywords.get('ssl');
  if (ssl === undefined) return;
  keywords.delete('ssl');
  const isOn = parseBoolean(ssl);
  const modeWhenOn = isJdbc && !isUnchecked && !keywords.has('sslmode') ? 'verify-full' : 'require';
  if (isOn === undefined) askForMode(keywords, ssl, 'ssl');
  else askForMode(keywords, isOn ? modeWhenOn : 'disable', 'ssl');
}

function translateSslAccept(keywords: Map<string, string>): void {
  const accept = keywords.get('sslaccept');
  if (accept === undefined) return;
  keywords.delete('sslaccept');
  const isStrict = pickOneOf('sslaccept', accept, ['strict', 'accept_invalid_certs']) === 'strict';
  askForMode(keywords, isStrict ? 'verify-full' : 'require', 'sslaccept');
  // Prisma's sslcert, which comes without a key, is that of the authority.
  const authority = keywords.has('sslkey') ? undefined : keywords.get('sslcert');
  if (authority === undefined) return;
  keywords.delete('sslcert');
  if (isStrict) keywords.set('sslrootcert', authority);
}

/** From the weakest to the strictest. */
export const SSL_MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'] as const;

/** Beside `sslmode`, the stricter of the two counts. */
function askForMode(keywords: Map<string, string>, mode: string, askedBy: string): void {
  const asked = pickOneOf(askedBy, mode, SSL_MODES);
  const written = pickOneOf('sslmode', keywords.get('sslmode') ?? asked, SSL_MODES);
  if ((asked === 'disable') !== (written === 'disable')) throw badDsn(`${askedBy} and sslmode contradict each other`);
  keywords.set('sslmode', SSL_MODES.indexOf(asked) > SSL_MODES.indexOf(written) ? asked : written);
}
