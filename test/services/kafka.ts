import { execFile, execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { Admin } from '@platformatic/kafka';
import { closedPort, makeCertificate } from '../support/servers.ts';
import { findJars, findProgram, needing, Service } from './service.ts';

const PROTOCOLS = {
  plain: 'PLAINTEXT',
  tls: 'SSL',
  sasl: 'SASL_PLAINTEXT',
  scram: 'SASL_SSL',
  mutual: 'SSL',
  oauth: 'SASL_PLAINTEXT',
  controller: 'PLAINTEXT',
};
type Listener = keyof typeof PROTOCOLS;
const LISTENERS = Object.keys(PROTOCOLS) as Listener[];

const USER = 'tester';
const PASSWORD = 'open-sesame-42';
const CLUSTER_ID = 'a3JhaXQtdGVzdC1icm9rZQ';
const SCRAM_LOGIN = 'org.apache.kafka.common.security.scram.ScramLoginModule required;';
const PLAIN_LOGIN = `org.apache.kafka.common.security.plain.PlainLoginModule required user_${USER}="${PASSWORD}";`;
const OAUTH_LOGIN =
  'org.apache.kafka.common.security.oauthbearer.OAuthBearerLoginModule required unsecuredLoginStringClaim_sub="broker";';

export const needsKafka = needing('Kafka and kcat', findJars('kafka') && findProgram('kcat'));

export type Kafka = Awaited<ReturnType<typeof startKafka>>;

/** One broker on loopback. Its settings are Kafka's defaults where one broker allows it, with `settings` on top. */
export async function startKafka(settings: Record<string, string> = {}) {
  const service = new Service();
  const ports = await freePorts();
  const { cert, key } = makeCertificate('localhost');
  const [certificateFile, keystore] = ['cert.pem', 'keystore.pem'].map((name) => join(service.folder, name));
  writeFileSync(certificateFile, cert);
  writeFileSync(keystore, key + cert);
  const client = makeCertificate('client');
  const truststore = join(service.folder, 'truststore.pem');
  writeFileSync(truststore, client.cert);
  const properties = { ...storage(service.folder), ...network(ports), ...security(keystore, truststore), ...settings };
  const lines = Object.entries(properties).map(([name, value]) => `${name}=${value}\n`);
  writeFileSync(join(service.folder, 'server.properties'), lines.join(''));

  await format(service);
  const start = () => service.start('java', java('kafka.Kafka', 'server.properties'), /Kafka Server started/);
  await start();

  const address = `127.0.0.1:${ports.plain}`;
  return {
    /** Plain text, without a login. */
    address,
    /** TLS, with the certificate for `localhost` in `certificateFile`. */
    tlsAddress: `localhost:${ports.tls}`,
    /** SASL PLAIN or SCRAM-SHA-256, without TLS. */
    saslAddress: `127.0.0.1:${ports.sasl}`,
    /** SCRAM-SHA-512 only, over TLS. */
    scramAddress: `localhost:${ports.scram}`,
    /** TLS, only for those who show `clientCertificate`. */
    mutualAddress: `localhost:${ports.mutual}`,
    /** SASL OAUTHBEARER, with tokens that are not signed. */
    oauthAddress: `127.0.0.1:${ports.oauth}`,
    clientCertificate: client,
    user: USER,
    password: PASSWORD,
    certificateFile,
    createTopic: (name: string, options?: TopicOptions) => createTopic(address, name, options),
    /** Runs kcat, a client that shares no code with Krait's, and gives what it prints. */
    kcat: (args: string[], input?: string | Buffer) =>
      execFileSync('kcat', ['-q', '-b', address, ...args], { input, timeout: 30_000, maxBuffer: 2 ** 26 }),
    kill: () => service.kill(),
    restart: start,
    stop: () => service.stop(),
  };
}

async function freePorts(): Promise<Record<Listener, number>> {
  const ports = new Set<number>();
  while (ports.size < LISTENERS.length) ports.add(await closedPort());
  return Object.fromEntries([...ports].map((port, index) => [LISTENERS[index], port])) as Record<Listener, number>;
}

function storage(folder: string) {
  return {
    'node.id': 1,
    'process.roles': 'broker,controller',
    'log.dirs': join(folder, 'data'),
    'log.cleaner.enable': false,
    'offsets.topic.num.partitions': 1,
    'offsets.topic.replication.factor': 1,
    'transaction.state.log.num.partitions': 1,
    'transaction.state.log.replication.factor': 1,
    'transaction.state.log.min.isr': 1,
    // After a crash, the broker may only come back once its old session has run out.
    'broker.heartbeat.interval.ms': 500,
    'broker.session.timeout.ms': 4000,
  };
}

function network(ports: Record<Listener, number>) {
  const forEachListener = (describe: (name: Listener) => string) =>
    LISTENERS.map((name) => `${name.toUpperCase()}:${describe(name)}`).join(',');
  const hostOf = (name: Listener) => (PROTOCOLS[name].endsWith('SSL') ? 'localhost' : '127.0.0.1');
  return {
    listeners: forEachListener((name) => `//127.0.0.1:${ports[name]}`),
    'advertised.listeners': forEachListener((name) => `//${hostOf(name)}:${ports[name]}`),
    'listener.security.protocol.map': forEachListener((name) => PROTOCOLS[name]),
    'inter.broker.listener.name': 'PLAIN',
    'controller.listener.names': 'CONTROLLER',
    'controller.quorum.voters': `1@127.0.0.1:${ports.controller}`,
    'num.network.threads': 1,
  };
}

function security(keystore: string, truststore: string) {
  return {
    'ssl.keystore.type': 'PEM',
    'ssl.keystore.location': keystore,
    'listener.name.mutual.ssl.client.auth': 'required',
    'listener.name.mutual.ssl.truststore.type': 'PEM',
    'listener.name.mutual.ssl.truststore.location': truststore,
    'listener.name.oauth.sasl.enabled.mechanisms': 'OAUTHBEARER',
    'listener.name.oauth.oauthbearer.sasl.jaas.config': OAUTH_LOGIN,
    'listener.name.sasl.sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256',
    'listener.name.sasl.plain.sasl.jaas.config': PLAIN_LOGIN,
    'listener.name.sasl.scram-sha-256.sasl.jaas.config': SCRAM_LOGIN,
    'listener.name.scram.sasl.enabled.mechanisms': 'SCRAM-SHA-512',
    'listener.name.scram.scram-sha-512.sasl.jaas.config': SCRAM_LOGIN,
  };
}

function java(mainClass: string, ...args: string[]): string[] {
  const smallAndQuick = ['-Xmx384m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-XX:-UsePerfData'];
  return [...smallAndQuick, '-Djava.io.tmpdir=.', '-cp', `${findJars('kafka')}/*`, mainClass, ...args];
}

async function format({ folder }: Service): Promise<void> {
  const logins = ['256', '512'].map((bits) => `--add-scram=SCRAM-SHA-${bits}=[name=${USER},password=${PASSWORD}]`);
  const args = ['format', '--cluster-id', CLUSTER_ID, '--config', 'server.properties', ...logins];
  await promisify(execFile)('java', java('kafka.tools.StorageTool', ...args), { cwd: folder, timeout: 120_000 });
}

interface TopicOptions {
  partitions?: number;
  settings?: Record<string, string>;
}

async function createTopic(address: string, topic: string, { partitions = 1, settings = {} }: TopicOptions = {}) {
  const admin = new Admin({ clientId: 'tests', bootstrapBrokers: [address] });
  const configs = Object.entries(settings).map(([name, value]) => ({ name, value }));
  try {
    await admin.createTopics({ topics: [topic], partitions, replicas: 1, configs });
  } finally {
    await admin.close();
  }
}
