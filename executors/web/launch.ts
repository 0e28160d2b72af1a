import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type * as Playwright from 'playwright-core';
import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { messageOf } from '../../src/support/errors.ts';
import { formatJson } from '../../src/values/json/format.ts';
import { entriesOf, getKey, isMapping, type Mapping, setKey } from '../../src/values/value.ts';
import { describeFailure } from './failure.ts';
import type { Settings } from './settings.ts';

export interface Launched {
  readonly browser: Playwright.BrowserContext;
  close(): Promise<void>;
}

/** Starts a browser with a new profile. `expect_error` does not accept a failed start, which says nothing of the page. */
export async function launch(settings: Settings, { loadPeer, env }: StepContext): Promise<Launched> {
  const { chromium } = loadPeer('playwright-core') as typeof Playwright;
  const { program, args, proxy, size } = settings;
  const profile = createProfile(settings.prefs);
  const remove = () => rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  try {
    const browser = await chromium.launchPersistentContext(profile, {
      executablePath: program,
      args,
      env,
      headless: settings.isHeadless,
      viewport: size,
      proxy: proxy ? { server: proxy } : undefined,
      // Chromium has no sandbox for root.
      chromiumSandbox: process.getuid?.() !== 0 && !args.includes('--no-sandbox'),
      // The runner still has hooks to run after a signal.
      handleSIGINT: false,
      handleSIGTERM: false,
      timeout: 60_000,
    });
    return { browser, close: () => browser.close().finally(remove) };
  } catch (error) {
    remove();
    throw new InputError(`the browser did not start: ${whyNotStarted(error)}`, 'type');
  }
}

function whyNotStarted(error: unknown): string {
  const message = messageOf(error);
  if (message.includes("Executable doesn't exist")) return 'install Chromium or Chrome, or name it in web.binaryPath';
  if (/No usable sandbox|sandboxing failed/.test(message)) return 'it has no sandbox here; add no-sandbox to web.args';
  return /\[err\] (.+)/.exec(message)?.[1] ?? describeFailure(error);
}

function createProfile(prefs: Mapping): string {
  const profile = mkdtempSync(join(tmpdir(), 'krait-browser-'));
  mkdirSync(join(profile, 'Default'));
  writeFileSync(join(profile, 'Default', 'Preferences'), formatJson(nestDottedKeys(prefs)));
  return profile;
}

/** Suites write `a.b: 1` for Chromium's `{a: {b: 1}}`. */
function nestDottedKeys(prefs: Mapping): Mapping {
  const root: Mapping = {};
  for (const [name, value] of entriesOf(prefs)) {
    const path = name.split('.');
    let parent = root;
    for (const part of path.slice(0, -1)) {
      const known = getKey(parent, part);
      const child = isMapping(known) ? { ...known } : {};
      setKey(parent, part, child);
      parent = child;
    }
    setKey(parent, path.at(-1) ?? name, value);
  }
  return root;
}
