import type { SourceFile, Span } from '../diagnostics/source.ts';
import type { Frame } from '../run/frame.ts';
import type { Step, UserExecutor } from '../suite/model.ts';
import type { Findings } from './findings.ts';
import type { ListenerNames } from './listeners.ts';

/** One pass through a suite in the order of a run, with real variables and with captures that are not known yet. */
export interface Walk {
  readonly frame: Frame;
  readonly findings: Findings;
  /** Where each name is captured, by the steps that could have been meant to give it. */
  readonly captured: { get(name: string): Span | undefined };
  /** Steps that have been passed and may have written files. */
  readonly writers: Step[];
  /** Inside a user executor, its file. What its steps have from another file is from `defaults`. */
  readonly executorFile?: SourceFile;
  readonly listeners: ListenerNames;
  /** The user executors that have been checked, each with the listeners that it starts. */
  readonly visited: Map<UserExecutor, ListenerNames>;
  /** The executors' own inspections, which are asynchronous and so run after the walk. */
  readonly pending: (() => Promise<void>)[];
}
