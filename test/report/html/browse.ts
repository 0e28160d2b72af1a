import assert from 'node:assert/strict';
import { after, afterEach, before } from 'node:test';
import { pathToFileURL } from 'node:url';
import { launchBrowser } from '../../support/browser.ts';
import type { Project } from '../../support/krait.ts';

export const MARKUP = `</script><img src=x onerror="document.title='hit'"><!--`;

/** Gives a `describe` block a browser. A test fails if its page throws, logs or asks for anything but itself. */
export function useBrowser() {
  let browser: Awaited<ReturnType<typeof launchBrowser>>;
  const troubles: string[] = [];
  before(async () => {
    browser = await launchBrowser();
  });
  afterEach(() => assert.deepEqual(troubles.splice(0), []));
  after(() => browser?.close());

  return async function open(project: Project, fragment = '', options = {}) {
    const url = pathToFileURL(project.path('test_results.html')).href;
    const page = await browser.newPage(options);
    page.on('pageerror', (error) => troubles.push(error.message));
    page.on('console', (message) => troubles.push(message.text()));
    page.on('request', (request) => request.url().startsWith(url) || troubles.push(request.url()));
    await page.goto(url + fragment);
    const texts = (selector: string) => page.locator(selector).filter({ visible: true }).allTextContents();
    const waitForCase = (title: string) => page.locator('.case h2', { hasText: title }).waitFor();
    return {
      page,
      texts,
      waitForCase,
      titles: () => texts('.row strong'),
      press: (name: string) => page.getByRole('button', { name }).click(),
      async openCase(title: string) {
        await page.locator('.row', { hasText: title }).click();
        await waitForCase(title);
      },
    };
  };
}
