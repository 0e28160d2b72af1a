import assert from 'node:assert/strict';
import { chmodSync, readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:https';
import { describe, test } from 'node:test';
import { BROWSER_ARGS, needsChromium } from '../services/chromium.ts';
import { SITE_PASSWORD, serveSite } from '../services/site.ts';
import { testFaults } from '../support/faults.ts';
import { assertHolds, assertLacks, Project, stepsFail, stepsPass, suiteOf, waitUntil } from '../support/krait.ts';
import { echoing, listen, makeCertificate } from '../support/servers.ts';
import { passesExample, stepsWith } from '../support/service-example.ts';

const SETTINGS = { 'web.args': JSON.stringify(BROWSER_ARGS) };
const FILES = { '.venomrc': JSON.stringify({ variables: [`web.args=${SETTINGS['web.args']}`] }) };

const steps = (...list: object[]) => stepsWith({ type: 'web' }, ...list);
const act = (action: object, ...checks: string[]) => ({ action, assertions: checks.map((check) => `result.${check}`) });
const open = (url: string, ...checks: string[]) => act({ navigate: { url } }, ...checks);

/** The processes whose command line holds a text. */
function processesWith(text: string): string[] {
  return readdirSync('/proc').filter((name) => {
    try {
      return readFileSync(`/proc/${name}/cmdline`, 'utf8').includes(text);
    } catch {
      return false;
    }
  });
}

describe('web', needsChromium, () => {
  test('the example passes, and its screenshot has the size of the window', async (t) => {
    const { project } = await passesExample('web', { site: (await serveSite(t)).url, ...SETTINGS });
    const picture = readFileSync(project.path('thanks.png'));
    assert.deepEqual([picture.toString('latin1', 1, 4), picture.readUInt32BE(16)], ['PNG', 1280]);
  });

  test('elements, popups, frames, windows and history', async (t) => {
    const { url } = await serveSite(t);
    const list = [
      open(`${url}/parts`, `url ShouldEqual ${url}/parts`),
      act({ find: 'p' }, 'find ShouldEqual 2', 'text ShouldEqual "one two"'),
      act({ find: 'p[hidden]' }, 'find ShouldEqual 1', 'text ShouldBeEmpty'),
      act({ find: 'hr' }, 'find ShouldEqual 0'),
      act({ fill: [{ find: 'textarea', text: 'céx', key: 'BACK_SPACE' }] }),
      act({ find: 'textarea' }, 'value ShouldEndWith bcé'),
      act({ uploadFile: { find: '[type=file]', files: ['a.txt', 's.yml'] } }, 'title ShouldEqual a.txt,s.yml'),
      act({ click: { find: '#ask' } }, 'popup ShouldEqual Sure?', 'title ShouldBeEmpty'),
      act({ confirmPopup: true }, 'title ShouldEqual true'),
      act({ click: { find: '#ask' } }),
      act({ cancelPopup: true }, 'title ShouldEqual false'),
      act({ click: { find: '#later' } }),
      act({ click: { find: 'hr', syncTimeout: 20 } }),
      act({ wait: 0.2 }, 'timeseconds ShouldBeGreaterThan 0.15'),
      act({ selectFrame: { find: 'iframe' } }),
      act({ find: '#send' }, 'find ShouldEqual 1'),
      act({ selectRootFrame: true }),
      act({ find: '#send' }, 'find ShouldEqual 0'),
      act(
        { execute: { command: 'document.title = arguments[0]; return 6 * 7', args: ["');x"] } },
        'value ShouldEqual 42',
        'title ShouldEndWith ;x',
      ),
      act({ click: { find: 'a' } }),
      act({ nextWindow: true }, 'title ShouldEqual Order'),
      act({ fill: [{ find: 'input', text: 'Ada', key: 'ENTER' }] }, 'title ShouldEqual Thanks'),
      act({ historyAction: 'back' }, 'title ShouldEqual Order'),
      act({ historyAction: 'Forward' }, 'title ShouldEqual Thanks'),
      act({ execute: { command: 'document.title = "Changed"; document.cookie = "a=b"' } }, 'title ShouldEqual Changed'),
      act({ historyAction: 'refresh' }, 'title ShouldEqual Thanks'),
      open(`${url}/cookies`, 'title ShouldEqual a=b'),
      {
        ...act({ navigate: { url: `${url}/cookies`, reset: true } }, 'title ShouldEqual No cookie'),
        screenshot: 'out/a.jpg',
      },
    ];
    const { project } = await stepsPass(steps(...list), { ...FILES, 'a.txt': 'a' });
    assert.equal(readFileSync(project.path('out/a.jpg')).toString('hex', 0, 2), 'ffd8');
  });

  test('an action that cannot be done says why, and the case goes on in the same browser', async (t) => {
    const { url } = await serveSite(t);
    const secure = await listen(t, createServer(makeCertificate('localhost'), echoing()));
    const causes: [object, string][] = [
      [act({ click: { find: '#none', syncTimeout: 0.2 } }), 'no element matches #none within 0.2 s'],
      [act({ click: { find: '#stuck' } }), 'click: element is not enabled'],
      [act({ fill: [{ find: 'p[hidden]', text: 'a' }] }), 'fill: element is not visible'],
      [act({ find: 'p[' }), 'invalid selector'],
      [act({ fill: [{ find: '#off', text: 'a' }] }), 'disabled or takes no keys'],
      [act({ fill: [{ find: 'textarea', key: 'ENTRE' }] }), 'did you mean "ENTER"?'],
      [
        act({ fill: [{ find: '[type=password]', text: 'typed-s3cret' }] }, 'title ShouldEqual Other'),
        'actual    Parts',
      ],
      [act({ uploadFile: { find: '[type=file]', files: ['none.txt'] } }), 'there is no file none.txt'],
      [act({ selectFrame: { find: 'p' } }), 'this element is no frame'],
      [act({ confirmPopup: true }), 'no popup is open'],
      [act({ clcik: { find: 'p' } }), 'action needs one of'],
      [act({ historyAction: 'up' }), 'must be back, forward or refresh'],
      [act({ execute: { command: 'missing()' } }), 'missing is not defined'],
      [{ ...act({ execute: { command: 'for (;;);' } }), timeout: 1 }, 'timed out after 1 s'],
      [{ ...act({ wait: 1e10 }), timeout: 0.3 }, 'timed out after 0.3 s'],
      [{ ...open(`${url}/never`), timeout: 1.5 }, 'timed out after 1.5 s'],
      [act({ execute: { command: 'alert("Stop")' } }), ''],
      [act({ find: 'p' }), 'a popup is open ("Stop")'],
      [act({ navigate: { url: `https://127.0.0.1:${secure.port}`, reset: true } }), 'certificate is not trusted'],
    ];
    const { output } = await stepsFail(steps(open(`${url}/parts`), ...causes.map(([step]) => step)), FILES);
    assertHolds(output, ...causes.map(([, cause]) => cause));
    assertLacks(output, 'typed-s3cret');
  });

  test('options, files and line breaks work as in WebDriver', async (t) => {
    const { url } = await serveSite(t);
    const list = [
      open(`${url}/form`),
      act({ click: { find: 'textarea' } }, 'title ShouldEqual 1'),
      act({ click: { find: '#large' } }, 'title ShouldEqual Large'),
      act({ fill: [{ find: '[type=file]', text: 's.yml' }] }, 'title ShouldEqual s.yml'),
      act({ fill: [{ find: 'textarea', text: 'a\r\nb' }] }),
      act({ find: 'textarea' }, 'value ShouldHaveLength 3'),
      { ...act({ fill: [{ find: '#pin', text: 'typed-s3cret' }] }), info: 'typed-s3cret' },
      act({ fill: [{ find: '#fixed', text: 'a' }] }),
    ];
    const { output } = await new Project({ ...FILES, 's.yml': suiteOf(steps(...list)) }).passes(['s.yml', '-v']);
    assertHolds(output, 'the element is read-only');
    assertLacks(output, 'typed-s3cret');
  });

  test('a popup that keeps an action from being done fails the step', async (t) => {
    const { url } = await serveSite(t);
    const stopped = (action: object, message: string) => ({
      ...act(action, `err ShouldContainSubstring ${message}`),
      expect_error: true,
    });
    const fields = ['#checked', 'textarea'].map((find) => ({ find, text: 'a' }));
    const list = [
      open(`${url}/form`),
      stopped({ fill: fields }, 'Invalid'),
      act({ navigate: { url: `${url}/order`, reset: true } }),
      act({ execute: { command: 'setTimeout(() => alert("Late"), 500)' } }),
      stopped({ click: { find: '#none', syncTimeout: 30 } }, 'Late'),
    ];
    await stepsPass(steps(...list), FILES);
  });

  test('a step reads the page that the browser has moved on to', async (t) => {
    const { url } = await serveSite(t);
    const list = [
      open(`${url}/order`),
      open(`${url}/gone`, `url ShouldEqual ${url}/gone`, 'title ShouldNotEqual Order'),
      act({ navigate: { url: `${url}/order`, reset: true } }, 'title ShouldEqual Order'),
      act({ execute: { command: 'location = "/thanks"' } }, 'title ShouldEqual Thanks'),
      open(`${url}/hop?left=15`),
      act({ find: 'h1' }),
      act({ click: { find: 'h1', syncTimeout: 30 } }),
    ];
    await stepsPass(steps(...list), FILES);
  });

  test('each case has a new browser with its own settings, and none outlives the run', async (t) => {
    const { url } = await serveSite(t);
    const script = (command: string, check: string) => ({ type: 'web', ...act({ execute: { command } }, check) });
    const visit = { type: 'web', ...open(`${url}/cookies`, 'title ShouldEqual No cookie') };
    const testcases = [
      { name: 'sets', steps: [visit, script('return document.cookie = "a=b"', 'value ShouldEqual a=b')] },
      {
        name: 'prefers',
        vars: { web: { prefs: { 'profile.default_content_setting_values.cookies': 2 } } },
        steps: [visit, script('document.cookie = "a=b"; return document.cookie', 'value ShouldBeEmpty')],
      },
    ];
    const project = new Project({ ...FILES, 's.yml': JSON.stringify({ testcases }), 'tmp/.keep': '' });
    await project.passes(['s.yml', '--strict'], { TMPDIR: project.path('tmp') });
    await waitUntil(() => processesWith(project.path('tmp')).length === 0);
    assert.deepEqual(project.list('tmp'), ['.keep']);
  });

  test('a browser that is missing or dies fails the step', async () => {
    const missing = await stepsFail(steps({ ...act({ wait: 1 }), expect_error: true }), {}, [
      '--var=web.binaryPath=none',
    ]);
    assertHolds(missing.output, 'web.binaryPath names no file');

    const hang = act({ execute: { command: 'return new Promise(() => {})' } });
    const project = new Project({
      ...FILES,
      's.yml': suiteOf(steps({ screenshot: 'ready.png' }, hang)),
      // It notes its own id, so that the test can end this browser and no other.
      'browser.sh': '#!/bin/sh\necho $$ > browser.pid\nexec chromium "$@"\n',
    });
    chmodSync(project.path('browser.sh'), 0o755);
    const ending = project.fails(['s.yml', '--var=web.binaryPath=browser.sh']);
    await waitUntil(() => project.has('ready.png'));
    process.kill(Number(project.read('browser.pid')), 'SIGKILL');
    assertHolds((await ending).output, 'the browser or its window has closed');
  });

  testFaults({
    server: async (t) => ({ port: (await serveSite(t)).port, password: SITE_PASSWORD }),
    step: ({ port, password }) => ({ type: 'web', ...open(`http://ada:${password}@127.0.0.1:${port}/private`) }),
    hasBegun: (sent) => sent.includes('/private'),
    causes: { credential: /wants another user or password/ },
    timeout: '4s',
    files: FILES,
  });
});
