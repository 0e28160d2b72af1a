import { remembering } from '../../../src/support/remember.ts';

// Venom leaves `result.body` empty for exactly these binary types, and suites assert that it is.
const BINARY_FAMILIES = /^(?:(?:image|audio|video|font)\/|application\/vnd\.|multipart\/form-data)/;
const BINARY_APPLICATIONS = new Set(
  [
    ...['octet-stream', 'pdf', 'rtf', 'msword', 'x-abiword', 'epub+zip', 'ogg', 'x-shockwave-flash', 'x-sh', 'x-csh'],
    ...['zip', 'java-archive', 'x-tar', 'x-bzip', 'x-bzip2', 'x-rar-compressed', 'x-7z-compressed'],
  ].map((name) => `application/${name}`),
);

export interface MediaType {
  readonly isText: boolean;
  readonly isJson: boolean;
  /** One JSON value on each line, which is a list of records even when there is only one. */
  readonly isJsonRecords: boolean;
  readonly charset: string | undefined;
}

export function mediaTypeOf(contentType = ''): MediaType {
  return readContentType(contentType);
}

const readContentType = remembering((contentType): MediaType => {
  const type = (contentType.split(';', 1)[0] ?? '').trim().toLowerCase();
  const isJson = type.includes('application/json') || type.endsWith('+json');
  return {
    isText: isJson || !(BINARY_FAMILIES.test(type) || BINARY_APPLICATIONS.has(type)),
    isJson,
    isJsonRecords: /(?:ndjson|jsonl|jsonlines)$/.test(type),
    charset: /;\s*charset="?([^";\s]+)/i.exec(contentType)?.[1],
  };
});
