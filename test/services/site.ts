import type { TestContext } from 'node:test';
import { serve } from '../support/servers.ts';

export const SITE_PASSWORD = 'site-s3cret-word';

const PAGES: Record<string, string> = {
  '/order': `<title>Order</title>
    <form action="/thanks">
      <input name="customer">
      <select name="size"><option value="small">Small</option><option value="large"> Large </option></select>
      <button id="send">Send</button>
    </form>`,
  '/parts': `<title>Parts</title>
    <p>one&nbsp;<b>two</b></p><p hidden>unseen</p>
    <textarea>a\nb</textarea><input id="off" disabled><input type="password"><button id="stuck" disabled>No</button>
    <input type="file" multiple onchange="document.title = [...this.files].map((file) => file.name)">
    <button id="ask" onclick="document.title = confirm('Sure?')">Ask</button>
    <button id="later" onclick="setTimeout(() => document.body.append(document.createElement('hr')), 500)">Later</button>
    <a href="/order" target="_blank">New window</a>
    <iframe src="/order"></iframe>`,
  '/form': `<title>Form</title>
    <script>let clicks = 0; addEventListener('click', () => (document.title = ++clicks), true)</script>
    <select onchange="document.title = this.value"><option>Small<option id="large">Large</select>
    <input type="file" onchange="document.title = this.files[0].name">
    <textarea></textarea><input id="fixed" readonly><input id="pin" type="PASSWORD">
    <input id="checked" onblur="alert('Invalid')">`,
};

/** A few pages for a browser, until the test ends. `/never` does not answer, and `/hop?left=9` moves on nine times. */
export function serveSite(t: TestContext) {
  return serve(t, ({ url, headers }, response) => {
    const { pathname, searchParams: query } = new URL(url, 'http://127.0.0.1');
    if (pathname === '/never') return;
    if (pathname === '/gone') return response.writeHead(404).end();
    response.setHeader('Content-Type', 'text/html; charset=utf-8');
    if (pathname === '/private' && headers.authorization !== `Basic ${btoa(`ada:${SITE_PASSWORD}`)}`) {
      response.writeHead(401, { 'WWW-Authenticate': 'Basic' });
    }
    if (pathname === '/hop') return response.end(hop(Number(query.get('left'))));
    const thanks = `<title>Thanks</title><h1>A ${query.get('size')} pizza for ${query.get('customer')}</h1>`;
    response.end(
      PAGES[pathname] ?? (pathname === '/thanks' ? thanks : `<title>${headers.cookie ?? 'No cookie'}</title>`),
    );
  });
}

function hop(left: number): string {
  return left > 0 ? `<script>setTimeout(() => (location = '/hop?left=${left - 1}'), 5)</script>` : '<h1>Landed</h1>';
}
