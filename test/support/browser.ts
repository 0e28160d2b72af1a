import { chromium } from 'playwright-core';
import { findProgram, needing } from '../services/service.ts';

const program = findProgram('chromium');

export const needsBrowser = needing('Chromium', program);

export function launchBrowser() {
  return chromium.launch({ executablePath: program, args: ['--disable-background-networking'] });
}
