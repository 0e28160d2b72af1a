import { within } from '../../../../src/net/deadline.ts';
import type { Send } from '../../message.ts';
import type { OAuth2Input } from '../input.ts';
import { type Grant, Provider, RefusedGrant } from './provider.ts';
import type { RefreshChain } from './refresh-chain.ts';

const TIMEOUT_MS = 30_000;

interface Issued {
  readonly token: string;
  readonly renewAt: number;
  /** The refresh token of that time. Some providers revoke an access token when they replace its refresh token. */
  readonly refreshToken: string | undefined;
}

/** Holds one access token, and gets the next shortly before it expires. */
export class TokenSource {
  readonly #settings: OAuth2Input;
  readonly #hide: (secret: string) => void;
  readonly #provider: Provider;
  readonly #closing = new AbortController();
  readonly #chain: RefreshChain;
  #current: Issued | undefined;
  #renewal: Promise<string> | undefined;

  constructor(settings: OAuth2Input, chain: RefreshChain, hide: (secret: string) => void) {
    this.#settings = settings;
    this.#hide = hide;
    this.#provider = new Provider(settings);
    this.#chain = chain;
  }

  /**
   * Steps that ask at once wait for one request. It does not end with the step that started it,
   * since others may be waiting, and its answer may hold the only valid refresh token.
   */
  async getToken(openSender: (signal: AbortSignal) => Promise<Send>): Promise<string> {
    const current = this.#current;
    if (current && Date.now() < current.renewAt && current.refreshToken === this.#chain.token) return current.token;
    const limits = { signal: this.#closing.signal, timeoutMs: TIMEOUT_MS };
    const renew = () => within(limits, async (signal) => this.#renew(await openSender(signal)));
    this.#renewal ??= this.#chain.takeTurn(renew).finally(() => {
      this.#renewal = undefined;
    });
    return this.#renewal;
  }

  close(): void {
    this.#closing.abort();
  }

  async #renew(send: Send): Promise<string> {
    const { grant = 'client_credentials', username, password } = this.#settings;
    try {
      if (this.#chain.token) return await this.#ask({ type: 'refresh_token', refresh_token: this.#chain.token }, send);
    } catch (error) {
      if (grant === 'refresh_token' || !(error instanceof RefusedGrant)) throw error;
      this.#chain.token = undefined;
    }
    return this.#ask({ type: grant, username, password }, send);
  }

  async #ask(grant: Grant, send: Send): Promise<string> {
    const askedAt = Date.now();
    const answer = await this.#provider.requestToken(grant, send);
    const { access_token: token, expires_in: lifeSeconds } = answer;
    this.#hide(token);
    if (answer.refresh_token) this.#hide(answer.refresh_token);
    this.#chain.token = answer.refresh_token ?? this.#chain.token;
    this.#current = { token, renewAt: askedAt + usableMs(lifeSeconds), refreshToken: this.#chain.token };
    return token;
  }
}

/** The margin is a tenth of the life, and a second for servers that count in whole ones, but at most half of it. */
function usableMs(lifeSeconds: number | undefined): number {
  if (lifeSeconds === undefined) return Number.POSITIVE_INFINITY;
  return (lifeSeconds - Math.min(lifeSeconds / 10 + 1, lifeSeconds / 2)) * 1000;
}
