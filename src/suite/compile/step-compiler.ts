import type { DiagnosticSink } from '../../diagnostics/diagnostic.ts';
import type { Span } from '../../diagnostics/source.ts';
import type { Defaults } from '../defaults.ts';
import type { BuiltinAction, UserExecutor } from '../model.ts';
import type { AssertionCompiler } from './assertion.ts';

/** What compiling a step needs. */
export interface StepCompiler extends AssertionCompiler {
  readonly stepTypes: StepTypeLookup;
  /** The user executors being compiled, outermost first. */
  readonly chain: readonly string[];
}

/** What all steps of one built-in or plugin type share. */
export type BuiltinType = Pick<BuiltinAction, 'executor' | 'defaultChecks' | 'checksOf'>;

/** Finds a step's type by name. Finding a user executor compiles its steps, which look up their own types in turn. */
export interface StepTypeLookup {
  readonly defaults: Defaults;
  compilerFor(report: DiagnosticSink): StepCompiler;
  loadBuiltin(name: string, span: Span): Promise<BuiltinType | undefined>;
  /** Whether a user executor has this name. If none does, the type is reported as unknown. */
  checkType(name: string, span: Span, report: DiagnosticSink): boolean;
  /** Gives `undefined` after reporting a mistake. */
  loadUserExecutor(name: string, calledAt: Span, caller: StepCompiler): Promise<UserExecutor | undefined>;
  declaresInput(type: string, name: string): boolean;
}
