import { remembering } from '../support/remember.ts';

/** A header's name as Go spells it: `Content-Type`. */
export const canonicalName = remembering((name) =>
  name.toLowerCase().replace(/(?:^|-)[a-z]/g, (start) => start.toUpperCase()),
);
