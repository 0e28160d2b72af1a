import type { CaseRecord, Reporter, SuiteHeader, SuiteRecord } from '../../contract/reporter.ts';
import { type Diagnostic, ignore } from '../../diagnostics/diagnostic.ts';
import type { Container } from '../../suite/model.ts';
import type { RunContext, SuiteRuntime } from '../frame.ts';
import { evaluateLabel } from '../variables/label.ts';
import { createFileKeys } from './file-keys.ts';

type Event = () => void;

interface Receiver {
  readonly reporter: Reporter;
  headerOf(runtime: SuiteRuntime): SuiteHeader;
}

/** Tells the reporter what happens. What overlaps in time goes through lanes, and so arrives whole and in order. */
export class Events {
  readonly #receiver: Receiver;
  readonly #send: (event: Event) => void;
  readonly #lanes: { held: Event[]; isClosed: boolean }[] = [];

  private constructor(receiver: Receiver, send: (event: Event) => void) {
    this.#receiver = receiver;
    this.#send = send;
  }

  /** What the reporter throws goes to `onError`, so that it cannot keep a tear-down from running. */
  static for(reporter: Reporter, { cwd }: RunContext, onError: (error: unknown) => void): Events {
    const fileKeyOf = createFileKeys(cwd);
    const headers = new WeakMap<Container, SuiteHeader>();
    const headerOf = ({ container, name, secrets, scopeWith }: SuiteRuntime) => {
      const { path, workdir } = container;
      const describe = () => evaluateLabel(container.description, scopeWith(ignore));
      const header = headers.get(container) ?? {
        name,
        description: describe(),
        path,
        workdir,
        secrets,
        fileKey: fileKeyOf(path),
      };
      headers.set(container, header);
      return header;
    };
    return new Events({ reporter, headerOf }, (event) => {
      try {
        event();
      } catch (error) {
        onError(error);
      }
    });
  }

  /** Runs `work` with events that are held back until those of all earlier lanes are through. */
  async inLane<Result>(work: (events: Events) => Promise<Result>): Promise<Result> {
    const lanes = this.#lanes;
    const lane = { held: [] as Event[], isClosed: false };
    lanes.push(lane);
    try {
      return await work(
        new Events(this.#receiver, (event) => (lanes[0] === lane ? this.#send(event) : lane.held.push(event))),
      );
    } finally {
      lane.isClosed = true;
      while (lanes[0]?.isClosed) {
        lanes.shift();
        for (const event of lanes[0]?.held.splice(0) ?? []) this.#send(event);
      }
    }
  }

  warnings(warnings: readonly Diagnostic[]): void {
    const { reporter } = this.#receiver;
    for (const warning of warnings) this.#send(() => reporter.onWarning?.(warning));
  }

  suiteStart(runtime: SuiteRuntime): void {
    const { reporter, headerOf } = this.#receiver;
    this.#send(() => reporter.onSuiteStart?.(headerOf(runtime)));
  }

  caseEnd(record: CaseRecord, runtime: SuiteRuntime): void {
    const { reporter, headerOf } = this.#receiver;
    this.#send(() => reporter.onCaseEnd?.(record, headerOf(runtime)));
  }

  suiteEnd(record: Omit<SuiteRecord, keyof SuiteHeader>, runtime: SuiteRuntime): void {
    const { reporter, headerOf } = this.#receiver;
    this.#send(() => reporter.onSuiteEnd?.({ ...headerOf(runtime), ...record }));
  }
}
