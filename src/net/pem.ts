import { InputError, type StepContext } from '../contract/executor.ts';

const PEM_START = '-----BEGIN';

type PemKey = 'tls_root_ca' | 'tls_client_cert' | 'tls_client_key';

/** Reads a certificate or a key, written in the step or in a file that it names. */
export function readPem(
  input: Partial<Record<PemKey, string>>,
  name: PemKey,
  context: StepContext,
): string | undefined {
  const written = input[name];
  if (!written) return undefined;
  const text = isPemText(written) ? written : context.readText(written, name).text;
  if (!text.includes(PEM_START)) throw new InputError(`${name} is not in PEM format`, name);
  if (name === 'tls_client_key') context.hide(text.replace(/^-----.*/gm, ''));
  // OpenSSL passes over a certificate whose lines end in a bare carriage return.
  return text.replace(/\r\n?/g, '\n');
}

/** Whether this is the PEM text itself, and not the path of a file. */
export function isPemText(written: string): boolean {
  return written.includes(PEM_START);
}
