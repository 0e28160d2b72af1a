import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { remembering } from '../../../src/support/remember.ts';
import { encodeQueryText, percentEncode } from '../../../src/values/text.ts';
import { entriesOf } from '../../../src/values/value.ts';
import type { HttpInput } from '../input.ts';
import type { Target } from '../message.ts';

const URL_PARTS = /^(https?:\/\/[^/?#]+)([^?#]*)(\?[^#]*)?/i;
const HAS_SCHEME = /^\s*[a-z][a-z\d+.-]*:\/\//i;
const APP_ORIGIN = 'http://localhost';
const UNSAFE_IN_PATH = /[^!-~]|["<>\\^`{|}]/gu;
const UNSAFE_IN_QUERY = /[^!-~]/gu;

const sharedUrl = remembering((text) => {
  const url = new URL(text);
  // Node builds this text anew for each read, and a request reads it eight times.
  return Object.defineProperty(url, 'origin', { value: url.origin });
});

/** The path is kept as written. A URL parser would resolve `/a/../b`, which a suite may send on purpose. */
export function buildTarget(input: HttpInput, context: StepContext): Target {
  const written = withBase(input, context);
  if (written === '') throw new InputError('an http step needs "url"', 'url');
  const [, base, path = '', query = ''] = URL_PARTS.exec(written) ?? [];
  if (base === undefined) throw new InputError(`the url must start with http:// or https://, not "${written}"`, 'url');

  const parameters = input.query_parameters ? encodeParameters(input.query_parameters) : '';
  if (parameters !== '' && query.length > 1) context.warn('query_parameters replaces the query in the url', 'url');
  const search = parameters === '' ? encodeUnsafe(query, UNSAFE_IN_QUERY) : `?${parameters}`;
  return { origin: parseCachedUrl(base, 'url'), path: (encodeUnsafe(path, UNSAFE_IN_PATH) || '/') + search };
}

function encodeUnsafe(text: string, unsafe: RegExp): string {
  return text.search(unsafe) === -1 ? text : text.replace(unsafe, percentEncode);
}

/** Whether the request goes into an app in this process: the step's own, or else the one that a program gave. */
export function isForApp({ app, base_url: base, url = '', path = '' }: HttpInput, { provided }: StepContext): boolean {
  return Boolean(app) || (provided.app !== undefined && !base && !HAS_SCHEME.test(url + path));
}

function withBase(input: HttpInput, context: StepContext): string {
  const written = ((input.url ?? '') + (input.path ?? '')).trim();
  const base = input.base_url?.trim() || (isForApp(input, context) ? APP_ORIGIN : '');
  // An unresolved template at the start stood for the host, so the text is not a path to put after the base.
  if (base === '' || HAS_SCHEME.test(written) || written.startsWith('{{')) return written;
  if (written === '' || written.startsWith('?')) return base + written;
  return `${base.replace(/\/+$/, '')}/${written.replace(/^\//, '')}`;
}

export function encodePairs([name, values]: [string, string | string[]]): string[] {
  return [values].flat().map((value) => `${encodeQueryText(name)}=${encodeQueryText(value)}`);
}

export function parseCachedUrl(text: string, key: string): URL {
  try {
    return sharedUrl(text);
  } catch {
    throw new InputError(`"${text}" has no valid host and port`, key);
  }
}

/** Parameters are sorted by name, as Venom sends them. */
function encodeParameters(parameters: Record<string, string | string[]>): string {
  return entriesOf(parameters)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(encodePairs)
    .join('&');
}
