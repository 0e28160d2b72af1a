import type { Ajv } from 'ajv';
import { lazyPackage } from '../../support/lazy.ts';

interface AjvFormats {
  (ajv: Ajv): void;
  get(name: string): { validate(text: string): boolean };
}

const formats = lazyPackage<{ default: AjvFormats }>('ajv-formats');

/** ajv-formats checks the calendar and the clock, but also takes a space for the T, and offsets such as +01 and +0100. */
const RFC_3339 = { 'date-time': /^[\d-]+T[\d:.]+(?:Z|[+-]\d\d:\d\d)$/i, time: /^[\d:.]+(?:Z|[+-]\d\d:\d\d)$/i };
const UUID_VERSIONS = [1, 2, 3, 4, 5, 6, 7, 8];

export function addFormats(ajv: Ajv): void {
  formats().default(ajv);
  for (const [name, spelling] of Object.entries(RFC_3339)) {
    const loose = formats().default.get(name);
    ajv.addFormat(name, { ...loose, validate: (text: string) => spelling.test(text) && loose.validate(text) });
  }
  // The "url" of ajv-formats refuses loopback and private addresses, and hosts without a dot.
  ajv.addFormat('url', (text) => /^(?:https?|ftp):\/\/\S+$/i.test(text) && URL.canParse(text));
  for (const version of UUID_VERSIONS) {
    const uuid = `^[\\da-f]{8}-[\\da-f]{4}-${version}[\\da-f]{3}-[89ab][\\da-f]{3}-[\\da-f]{12}$`;
    ajv.addFormat(`uuid${version}`, new RegExp(uuid, 'i'));
  }
}
