import { didYouMean } from '../support/suggest.ts';
import { OpenApiError, orError } from './document/error.ts';
import { barePath, type OperationEntry, type Server, variablesIn } from './document/model.ts';
import { escapeRegExp, hasPath, serverAt, serversOf } from './document/servers.ts';
import type { Document } from './load.ts';

export interface Match {
  readonly entry: OperationEntry;
  /** The variables of the path, still percent-encoded. */
  readonly variables: ReadonlyMap<string, string>;
}

interface Route {
  readonly entry: OperationEntry;
  readonly servers: readonly Server[];
  readonly pattern: RegExp;
}

/** Finds operations by method and path. The host is not compared, since tests seldom run where the document says. */
export class Routes {
  readonly #document: Document;
  #sorted: Route[] | undefined;

  constructor(document: Document) {
    this.#document = document;
  }

  /** `baseUrl` is the step's own server, which counts beside those of the document if it has a path. */
  find(method: string, path: string, baseUrl?: string): Match | undefined {
    const routes = this.#routes.filter(({ entry }) => entry.method === method);
    return firstMatch(routes, path, baseUrl);
  }

  /** Like `find`, for a request that was made for a known operation. */
  matchTo(entry: OperationEntry, path: string, baseUrl?: string): Match {
    return firstMatch([this.#routeOf(entry)], path, baseUrl) ?? { entry, variables: new Map() };
  }

  /** Throws the error of a path that could not be read, if `path` may belong to it. */
  throwIfBroken(path: string): void {
    for (const [template, error] of this.#document.brokenPaths) {
      if (patternOf(template, '').test(path)) throw error;
    }
  }

  /** A hint at why no operation matches a path. */
  adviseOn(path: string, baseUrl?: string): string | undefined {
    const matching = this.#routes.filter((route) => firstMatch([route], path, baseUrl)).map(({ entry }) => entry);
    const [first] = matching;
    if (first) return `${first.path} has only ${[...new Set(matching.map(({ method }) => method))].join(', ')}`;

    const unprefixed = this.#routes.find(({ pattern }) => pattern.test(path));
    if (unprefixed) return `the path lacks the base path of the server ${unprefixed.servers[0]?.url}`;
    return didYouMean(path, new Set(this.#routes.map((route) => filledLike(route, path))));
  }

  get #routes(): Route[] {
    this.#sorted ??= this.#document.entries
      .map((entry) => ({ route: this.#routeOf(entry), rank: rankOf(entry.path) }))
      .sort((a, b) => a.rank.localeCompare(b.rank))
      .map(({ route }) => route);
    return this.#sorted;
  }

  #routeOf(entry: OperationEntry): Route {
    const servers = orError(() => serversOf(entry, this.#document.root, this.#document.dialect));
    // An operation whose servers cannot be read matches under any base path, so that the error is shown.
    if (servers instanceof OpenApiError) return { entry, servers: [serverAt('')], pattern: patternOf(entry.path, '') };
    return { entry, servers, pattern: patternOf(entry.path) };
  }
}

function firstMatch(routes: readonly Route[], path: string, baseUrl = ''): Match | undefined {
  const own = hasPath(baseUrl) ? [serverAt(baseUrl)] : [];
  for (const { entry, servers, pattern } of routes) {
    for (const server of [...own, ...servers].filter((one) => one.pattern.test(path))) {
      const found = pattern.exec(path.replace(server.pattern, '') || '/');
      if (!found) continue;
      const names = variablesIn(barePath(entry.path));
      return { entry, variables: new Map(names.map((name, index) => [name, found[index + 1] ?? ''])) };
    }
  }
  return undefined;
}

function patternOf(template: string, anchor = '^'): RegExp {
  const literals = barePath(template).split(/\{[^{}]+\}/);
  const encoded = literals.map((literal) => literal.replace(/[^!-~]+/gu, encodeURI));
  return new RegExp(`${anchor}${encoded.map(escapeRegExp).join('([^/]+)')}$`);
}

/** Sorts a literal segment before `{name}.json`, and that before `{name}`, from left to right. */
function rankOf(template: string): string {
  const rank = (segment: string) => (/^\{[^{}]+\}$/.test(segment) ? 'c' : 'b');
  return template.replace(/\/([^/]*)/g, (_, segment: string) => (segment.includes('{') ? rank(segment) : 'a'));
}

/** A route's path with the values that `path` has where its variables are, so that the two can be compared. */
function filledLike({ entry, servers }: Route, path: string): string {
  const base = servers.flatMap(({ pattern }) => pattern.exec(path)?.[0] ?? [])[0] ?? '';
  const given = path.split('/');
  const segments = (base + entry.path).split('/');
  return segments.map((segment, index) => (segment.includes('{') ? (given[index] ?? segment) : segment)).join('/');
}
