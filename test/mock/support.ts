import { once } from 'node:events';
import type { TestContext } from 'node:test';
import { Project } from '../support/krait.ts';

/** Starts `krait mock` on free ports until the test ends. */
export async function startMock(t: TestContext, args: string[] = [], files = {}) {
  const { child, ended } = new Project(files).start(['mock', '--port=0', '--admin-port=0', ...args]);
  t.after(() => child.kill() && ended);
  const [output] = await Promise.race([once(child.stdout, 'data'), ended.then((ending) => [ending.output])]);
  const [url, adminUrl] = output.match(/https?:\S+/g) ?? [];
  if (!adminUrl) throw new Error(output);

  async function admin(method: string, path: string, data?: unknown, headers = {}) {
    const body = typeof data === 'object' ? JSON.stringify(data) : data;
    const response = await fetch(adminUrl + path, { method, body, headers });
    return { status: response.status, headers: response.headers, json: await response.json() };
  }

  async function ask(path: string, init?: RequestInit) {
    const response = await fetch(url + path, init);
    return { status: response.status, headers: response.headers, text: await response.text() };
  }

  return { url, adminUrl, admin, ask, add: (...mocks: object[]) => admin('POST', '/mocks', mocks) };
}

/** An app that makes the calls in its request's JSON body, and passes on `traceparent` unless told not to. */
export const RELAY = `
  import { json } from 'node:stream/consumers';
  export default async (request, response) => {
    for (const { url, body, form, untraced, later } of await json(request)) {
      const headers = untraced ? {} : { traceparent: request.headers.traceparent };
      const sent = form ? new URLSearchParams(form) : JSON.stringify(body);
      const send = () => fetch(url, { method: 'POST', headers, body: sent }).catch(() => {});
      if (later === undefined) await send();
      else setTimeout(send, later);
    }
    response.end();
  };`;
