import { findProgram, needing } from './service.ts';

export const needsChromium = needing('Chromium', findProgram('chromium'));

/** Keeps the browser from looking up any host, and lets it start where it can have no sandbox. */
export const BROWSER_ARGS = ['host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1', 'no-sandbox', 'disable-gpu'];
