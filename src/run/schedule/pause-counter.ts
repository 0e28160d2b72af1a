const STEPS_BETWEEN_PAUSES = 200;

/** Steps that wait for nothing never let Node turn to its signals and timers, so now and then one must pause. */
export class PauseCounter {
  #steps = 0;

  isPauseDue(): boolean {
    return ++this.#steps % STEPS_BETWEEN_PAUSES === 0;
  }
}
