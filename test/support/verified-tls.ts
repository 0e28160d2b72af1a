import { assertHolds } from './krait.ts';
import type { withDefaults } from './with-defaults.ts';

/** `step` holds the keys of a step that connects over TLS to a server with this self-signed certificate. */
export async function assertVerifiesTls(run: ReturnType<typeof withDefaults>, step: string, certificate: string) {
  await run.passes(`- {${step}, tls_root_ca: ca.pem}\n- {${step}, ignore_verify_ssl: true}\n`, {
    'ca.pem': certificate,
  });
  assertHolds((await run.fails(`- {${step}}\n`)).stdout, 'self-signed certificate');
}
