import type { Dialect, OperationEntry, Server } from './model.ts';
import { TEMPLATE_VARIABLE } from './model.ts';
import type { Part } from './part.ts';

const ORIGIN = /^(?:[^/]*\/\/[^/]*)/;

/** The servers of the operation, else of its path, else of the document. There is always at least one. */
export function serversOf({ part, pathItems }: OperationEntry, root: Part, dialect: Dialect): Server[] {
  if (dialect === '2.0') return [swaggerServer(root)];
  const lists = [part, ...pathItems, root].map((owner) => owner.get('servers').items());
  return lists.find((list) => list.length > 0)?.map(readServer) ?? [serverAt('')];
}

export function serverAt(url: string): Server {
  return { url: url.replace(/\/+$/, ''), pattern: patternOf(escapeRegExp(basePathOf(url))) };
}

/** The base path of a server's address: empty, or with a slash at its start and none at its end. */
export function basePathOf(url: string): string {
  const path = url.replace(ORIGIN, '').replace(/^\.?\/+|^\.$|\/+$/g, '');
  return path === '' ? '' : `/${path}`;
}

export function originOf(url: string): string | undefined {
  return /^https?:\/\/[^/]+/i.exec(url)?.[0];
}

export function escapeRegExp(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
}

function swaggerServer(root: Part): Server {
  const schemes = root.get('schemes').texts();
  const scheme = schemes.includes('http') && !schemes.includes('https') ? 'http' : 'https';
  const host = root.get('host').text;
  return serverAt((host ? `${scheme}://${host}` : '') + basePathOf(root.get('basePath').text ?? ''));
}

function readServer(server: Part): Server {
  const template = server.get('url').text;
  if (template === undefined) throw server.error('a server needs a "url"');
  const variable = (name: string) => server.get('variables').get(name);
  const fill = (text: string) =>
    text.replace(TEMPLATE_VARIABLE, (whole, name) => variable(name).get('default').text ?? whole);
  const plain = serverAt(fill(template));
  // A variable at the start may hold any share of the address.
  if (!ORIGIN.test(template) && !template.startsWith('/')) return plain;

  const pieces = basePathOf(template).split(TEMPLATE_VARIABLE);
  const varying = pieces.map((piece, index) => (index % 2 ? choicesOf(variable(piece)) : escapeRegExp(piece)));
  return { url: plain.url, pattern: patternOf(`${escapeRegExp(basePathOf(plain.url))}|${varying.join('')}`) };
}

function choicesOf(variable: Part): string {
  const choices = variable.get('enum').texts();
  return choices.length > 0 ? `(?:${choices.map(escapeRegExp).join('|')})` : '[^/]+';
}

function patternOf(basePath: string): RegExp {
  return new RegExp(`^(?:${basePath})(?=/|$)`);
}

/** A `base_url` with a path, even `/`, stands for the whole server. One without replaces only its host. */
export function hasPath(baseUrl: string): boolean {
  return /^[^/]*\/\/[^/]*\//.test(baseUrl);
}
