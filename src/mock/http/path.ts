import { escapeRegExp } from '../../openapi/document/servers.ts';

/** `:id` as a whole segment or before a dot, or `{id}` anywhere. A colon inside a segment, as in `/files:batch`, is plain text. */
const PARAMETER = /((?<=\/):[A-Za-z_]\w*(?=[/.]|$)|\{[A-Za-z_][\w.-]*\})/;

export function hasParameters(path: string): boolean {
  return PARAMETER.test(path);
}

/** Gives a test for the paths that a template such as `/users/:id` stands for. */
export function compilePathTemplate(template: string): (path: string) => boolean {
  const pieces = decodePath(template)
    .split(PARAMETER)
    .map((piece, index) => (index % 2 === 0 ? escapeRegExp(piece) : sourceOfParameter(piece)));
  const regex = new RegExp(`^${pieces.join('')}$`);
  return (path) => regex.test(decodePath(path));
}

/** An API may have segments that start with a colon, and `/emoji/:smile` must not answer for `/emoji/:frown`. */
function sourceOfParameter(parameter: string): string {
  return parameter.startsWith(':') ? `(?:${parameter}|[^/:][^/]*)` : '[^/]+';
}

/** An escaped slash stays as it is, since it does not divide a path. */
export function decodePath(path: string): string {
  const decode = (escapes: string) => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString();
  return path.replace(/(?:%(?!2f)[\da-f]{2})+/gi, decode);
}

/** A client that takes the server for its proxy sends the whole URL. */
export function withoutOrigin(target: string): string {
  return target.startsWith('/') ? target : target.replace(/^https?:\/\/[^/?]*\/?/, '/');
}
