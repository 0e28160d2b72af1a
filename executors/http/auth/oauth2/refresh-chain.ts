/** The newest of the refresh tokens that stem from one sign-in. A provider may revoke them all if one is used twice. */
export class RefreshChain {
  token: string | undefined;
  #lastTurn: Promise<unknown> = Promise.resolve();

  constructor(first: string | undefined) {
    this.token = first;
  }

  /** Starts `renew` once every earlier renewal has ended, so that it finds the token which that one left. */
  takeTurn<Result>(renew: () => Promise<Result>): Promise<Result> {
    const turn = this.#lastTurn.then(renew, renew);
    this.#lastTurn = turn;
    return turn;
  }
}
