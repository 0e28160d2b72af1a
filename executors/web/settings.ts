import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { DURATION, parseDuration } from '../../src/values/duration.ts';
import { parseBoolean, toText } from '../../src/values/text.ts';
import { isMapping, type Mapping } from '../../src/values/value.ts';

const PROGRAMS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'microsoft-edge'];
const USUAL_PATHS = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

/** What the variables `web.…` say. */
export interface Settings {
  /** The browser to start. If none is found, Playwright may have one of its own. */
  readonly program: string | undefined;
  readonly args: string[];
  readonly prefs: Mapping;
  readonly isHeadless: boolean;
  readonly proxy: string;
  readonly size: { width: number; height: number } | undefined;
  readonly timeoutMs: number;
}

export function readSettings(context: StepContext): Settings {
  const { env, variable } = context;
  const text = (name: string) => toText(variable(`web.${name}`));
  const isForFirefox = text('driver') === 'gecko';
  if (isForFirefox) {
    context.warn('web.driver is gecko, but Krait drives only Chromium, so this case runs there', 'type');
  }
  const forChromium = (name: string) => (isForFirefox ? undefined : variable(`web.${name}`));

  const args = [forChromium('args') ?? []].flat().map(toText);
  const prefs = forChromium('prefs');
  const hasScreen = process.platform !== 'linux' || Boolean(env.DISPLAY || env.WAYLAND_DISPLAY);
  const [width, height] = [Number(text('width')), Number(text('height'))];
  return {
    program: findProgram(toText(forChromium('binaryPath')), context),
    args: args.map((arg) => (arg.startsWith('-') ? arg : `--${arg}`)),
    prefs: isMapping(prefs) ? prefs : {},
    isHeadless: parseBoolean(text('headless')) === true || !hasScreen,
    proxy: text('proxy'),
    size: width > 0 && height > 0 ? { width, height } : undefined,
    timeoutMs: timeoutOf(text('timeout')),
  };
}

function findProgram(written: string, { cwd, env }: StepContext): string | undefined {
  const onPath = (name: string) => (env.PATH ?? '').split(delimiter).map((folder) => join(folder, name));
  if (!written) return [...PROGRAMS.flatMap(onPath), ...USUAL_PATHS].find(existsSync);
  const found = [resolve(cwd, written), ...onPath(written)].find(existsSync);
  if (!found) throw new InputError(`web.binaryPath names no file: ${written}`, 'type');
  return found;
}

function timeoutOf(written: string): number {
  const milliseconds = parseDuration(written || '0');
  if (milliseconds === undefined) throw new InputError(`web.timeout must be ${DURATION}`, 'type');
  return milliseconds || 180_000;
}
