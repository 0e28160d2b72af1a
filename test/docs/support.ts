import { exec } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { text } from 'node:stream/consumers';
import type { TestContext } from 'node:test';
import { promisify } from 'node:util';
import { KRAIT, Project, ROOT } from '../support/krait.ts';
import { serve } from '../support/servers.ts';

/** By `page#heading`. Each gets the code blocks under that heading, in order. */
export type Runs = Record<string, (blocks: string[], t: TestContext) => Promise<unknown>>;

/** Every code block that names its language, by `page#heading`. */
export const EXAMPLES = new Map<string, string[]>();

const pages = readdirSync(join(ROOT, 'docs'), { recursive: true }).filter((name) => name.endsWith('.md'));
for (const page of ['../README.md', ...pages]) {
  const parts = readFileSync(join(ROOT, 'docs', page), 'utf8').matchAll(/^#+ (.*)|^```(\w*)\n([\s\S]*?)^```/gm);
  let key = '';
  for (const [, heading, language, code] of parts) {
    if (heading) key = `${page.replace(/^\.\.\/|\.md$/g, '')}#${heading}`;
    else if (language) EXAMPLES.set(key, [...(EXAMPLES.get(key) ?? []), code]);
  }
}

export const indented = (block: string, width: number) => block.replace(/^(?=.)/gm, ' '.repeat(width));

export const timeless = (text: string) => text.replace(/[\d.]+ m?s$/gm, '');

/** Answers `METHOD /path` with a status and JSON, and keeps what it was sent. */
export async function serveShop(t: TestContext, routes: Record<string, [status: number, body: unknown]>) {
  const received = [];
  const { url } = await serve(t, async (request, response) => {
    received.push({ url: request.url, headers: request.headers, body: await text(request) });
    const [status, body] = routes[`${request.method} ${request.url}`] ?? [404, null];
    response.writeHead(status, { 'Content-Type': 'application/json' }).end(JSON.stringify(body));
  });
  return { url, received, flag: `--var=shop=${url}` };
}

/** A project that has Krait installed. */
export function installed(files: Record<string, string>): Project {
  const project = new Project({ 'package.json': '{"type": "module"}', ...files });
  mkdirSync(project.path('node_modules/.bin'), { recursive: true });
  symlinkSync(ROOT, project.path('node_modules/krait-runner'));
  symlinkSync(KRAIT, project.path('node_modules/.bin/krait'));
  return project;
}

/** Gives the output, and rejects unless every line succeeds. */
export async function runInShell(project: Project, lines: string): Promise<string> {
  const env = { PATH: project.path('node_modules/.bin') + delimiter + process.env.PATH, HOME: project.folder };
  return (await promisify(exec)(`set -e\n${lines}`, { cwd: project.folder, env })).stdout;
}
