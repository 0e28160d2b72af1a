import { formatHostAndPort, type HostAndPort } from '../../src/net/host-and-port.ts';
import { messageOf } from '../../src/support/errors.ts';
import { changesConnection } from './commands.ts';
import { type Connection, isErrorReply } from './connection.ts';
import type { Nodes } from './nodes.ts';

const MAX_REDIRECTS = 5;
/** A node that leaves out the host means its own. One that does not know it says `?`. */
const REDIRECT = /^(MOVED|ASK) \d+ ([^?\s]*):(\d+)$/;
const ENDS_TRANSACTION = /^(?:EXEC|DISCARD)$/;

/** Sends each command to the node of a cluster that has its key. A node that redirects a command has not run it. */
export class Router {
  /** Where the last command ran. */
  current: Connection;
  readonly #home: Connection;
  readonly #nodes: Nodes;
  /** The commands that tie the step to `current`, such as WATCH, or MULTI and what it has queued. */
  #ties: string[] = [];

  constructor(home: Connection, nodes: Nodes) {
    this.#home = home;
    this.#nodes = nodes;
    this.current = home;
  }

  async send(name: string, args: readonly (string | Buffer)[]): Promise<unknown> {
    // A command without a key always goes to the node of the address, whatever came before it.
    if (this.#ties.length === 0) this.current = this.#home;
    for (let redirects = 0; ; redirects++) {
      try {
        const reply = await this.#send(name, ...args);
        this.#remember(name.toUpperCase());
        return reply;
      } catch (error) {
        if (redirects === MAX_REDIRECTS) throw error;
        await this.#follow(error);
      }
    }
  }

  /** Throws the error again unless it is a redirect that can be followed. */
  async #follow(error: unknown): Promise<void> {
    const [, kind, host, port] = (isErrorReply(error) && REDIRECT.exec(messageOf(error))) || [];
    if (kind === undefined || !(error instanceof Error)) throw error;
    const isTransactionEmpty = this.#ties.join() === 'MULTI';
    if (this.#ties.length > 0 && !isTransactionEmpty) {
      error.message += `; it is not followed, since the earlier ${this.#ties[0]} holds only on this node`;
      throw error;
    }
    if (isTransactionEmpty) await this.#send('DISCARD');
    const { endpoint } = this.current;
    const place = { host: host || endpoint.server.host, port: Number(port) };
    const server: HostAndPort = { ...place, name: formatHostAndPort(place) };
    this.current = await this.#nodes.connect({ ...endpoint, server });
    if (kind === 'ASK') await this.#send('ASKING');
    if (isTransactionEmpty) await this.#send('MULTI');
  }

  #remember(name: string): void {
    const start = this.#ties.indexOf('MULTI');
    if (ENDS_TRANSACTION.test(name)) this.#ties = this.#ties.slice(0, start).filter((tie) => tie !== 'WATCH');
    else if (name === 'UNWATCH' && start === -1) this.#ties = this.#ties.filter((tie) => tie !== 'WATCH');
    else if (start !== -1 || isTie(name)) this.#ties.push(name);
  }

  #send(...words: (string | Buffer)[]): Promise<unknown> {
    return this.current.send(words, this.#nodes.signal);
  }
}

/** These three make a connection unfit for another step, but hardly change what its next command does. */
function isTie(name: string): boolean {
  return changesConnection({ name }) && !['ACL', 'CONFIG', 'SCRIPT'].includes(name);
}
