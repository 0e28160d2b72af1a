import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:https';
import { test } from 'node:test';
import { connect } from 'node:tls';
import { readTlsOptions } from '../../../src/net/tls.ts';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass } from '../../support/krait.ts';
import { listen } from '../../support/servers.ts';

/** `top` has signed `issuer`, and that `site` and `client`. `stranger` has signed itself. */
const KEYS = new Project();
execSync(
  `make() { name=$1; shift; openssl req -x509 -days 2 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes \
    -keyout $name.key -out $name.pem -subj /CN=$name "$@"; }
  set -e; make top; make stranger; make issuer -CA top.pem -CAkey top.key
  for leaf in site client; do
    make $leaf -CA issuer.pem -CAkey issuer.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE
  done
  openssl pkcs12 -export -in client.pem -inkey client.key -passout pass:lapsang -out client.pfx
  openssl pkey -in client.key -aes256 -passout pass:lapsang -out locked.key`,
  { cwd: KEYS.folder, stdio: 'pipe' },
);
const SITE = { key: KEYS.read('site.key'), cert: KEYS.read('site.pem') + KEYS.read('issuer.pem') };
const MUTUAL = { ...SITE, ca: [KEYS.read('top.pem'), KEYS.read('issuer.pem')], requestCert: true };

const greet = ({ socket }, response) => response.end(socket.getPeerCertificate().subject?.CN);
const step = ({ port }, keys: string) =>
  `- {type: http, url: "https://127.0.0.1:${port}", ${keys.replace(/\w+\.(?:pem|key|pfx)/g, KEYS.path)}}\n`;

test("tls_root_ca may be a root, an intermediate or the server's own certificate, but not a sibling", async (t) => {
  const server = await listen(t, createServer(SITE, greet));
  await stepsPass(['top', 'issuer', 'site'].map((name) => step(server, `tls_root_ca: ${name}.pem`)).join(''));
  assertHolds((await stepsFail(step(server, 'tls_root_ca: client.pem'))).stdout, 'unable to get');
});

test('a client certificate comes from a PFX file or with an encrypted key', async (t) => {
  const server = await listen(t, createServer(MUTUAL, greet));
  const shared = 'tls_root_ca: top.pem, tls_client_passphrase: lapsang, assertions: [result.body ShouldEqual client]';
  const identities = ['tls_client_pfx: client.pfx', 'tls_client_cert: client.pem, tls_client_key: locked.key'];
  const steps = identities.map((keys) => step(server, `${keys}, ${shared}`));
  const { project } = await stepsPass(steps.join(''), {}, ['--report=json:r.json']);
  assertLacks(project.read('r.json'), 'lapsang');
});

test("the options for other steps' drivers carry a PFX file and trust an intermediate", async (t) => {
  const server = createServer(MUTUAL);
  const { port } = await listen(t, server);
  const input = {
    tls_root_ca: KEYS.read('issuer.pem'),
    tls_client_pfx: 'client.pfx',
    tls_client_passphrase: 'lapsang',
  };
  const options = readTlsOptions(input, { workdir: KEYS.folder, env: {} });
  assert.equal(options.cert, KEYS.read('client.pem'));
  const client = connect({ host: '127.0.0.1', port, ...options });
  const [[accepted]] = await Promise.all([once(server, 'secureConnection'), once(client, 'secureConnect')]);
  assert.equal(accepted.getPeerCertificate().subject.CN, 'client');
  client.destroy();
});

test('each fault of a client certificate names its cause', async (t) => {
  const modern = await listen(t, createServer(MUTUAL, greet));
  const older = await listen(t, createServer({ ...MUTUAL, maxVersion: 'TLSv1.2' }, greet));
  const stranger = 'tls_client_cert: stranger.pem, tls_client_key: stranger.key';
  const locked = 'tls_client_cert: client.pem, tls_client_key: locked.key';
  const faults = [
    [modern, 'method: GET', /(?:needs|asked for) a client certificate/],
    [older, 'method: GET', /(?:need|asked for) a client certificate/],
    [modern, stranger, /may have rejected it/],
    [modern, locked, /tls_client_key is encrypted, and needs tls_client_passphrase/],
    [modern, `${locked}, tls_client_passphrase: mistyped`, /does not open tls_client_key/],
    [modern, 'tls_client_pfx: client.pfx', /tls_client_pfx is encrypted/],
    [modern, 'tls_client_pfx: client.pfx, tls_client_passphrase: mistyped', /does not open tls_client_pfx/],
    [modern, 'tls_client_pfx: client.pem', /it is not a PFX file/],
    [modern, `tls_client_pfx: client.pfx, ${stranger}`, /not both/],
  ];
  const { stdout } = await stepsFail(
    faults.map(([server, keys]) => step(server, `tls_root_ca: top.pem, ${keys}`)).join(''),
  );
  const errors = stdout.match(/error: .*/g);
  for (const [index, [, , cause]] of faults.entries()) assert.match(errors[index], cause);
});
