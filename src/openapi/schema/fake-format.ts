const LETTERS = 'abcdefghijklmnopqrstuvwxyz';

type Random = () => number;

export function fakeWord(length: number, random: Random): string {
  return Array.from({ length }, () => LETTERS.charAt(random() * LETTERS.length)).join('');
}

export function fakeUuid(version: number, random: Random): string {
  return `xxxxxxxx-xxxx-${version}xxx-axxx-xxxxxxxxxxxx`.replace(/x/g, () => Math.floor(random() * 16).toString(16));
}

/**
 * A text in one of the formats that need no generator, pydantic's among them. A service may really contact an address
 * that it is given, so these are reserved ones that lead nowhere.
 */
export function fakeInFormat(format: string, word: () => string, random: Random): string | undefined {
  const ipv4 = () => `192.0.2.${1 + Math.floor(random() * 254)}`;
  if (/^uuid[1-8]$/.test(format)) return fakeUuid(Number(format.slice(-1)), random);
  if (/^(?:ur[il]|iri|multi-host-uri)/.test(format)) return `https://example.com/${word()}`;
  switch (format) {
    case 'email':
    case 'idn-email':
      return `${word()}@example.com`;
    case 'name-email':
      return `${word()} <${word()}@example.com>`;
    case 'hostname':
    case 'idn-hostname':
      return `${word()}.example.com`;
    case 'ipv4':
    case 'ipvanyaddress':
      return ipv4();
    case 'ipv4interface':
    case 'ipvanyinterface':
      return `${ipv4()}/24`;
    case 'ipv4network':
    case 'ipvanynetwork':
      return '192.0.2.0/24';
    case 'ipv6interface':
      return '2001:db8::1/64';
    case 'ipv6network':
      return '2001:db8::/64';
    case 'byte':
    case 'base64':
    case 'base64url':
      return Buffer.from(word()).toString('base64');
    case 'json-string':
      return JSON.stringify({ [word()]: 1 });
    default:
      return undefined;
  }
}
