import { builtinOperators } from '../../assertions/index.ts';
import { builtinExecutors } from '../../executors/index.ts';
import type { Executor } from '../contract/executor.ts';
import type { Operator } from '../contract/operator.ts';
import type { ReportFormat } from '../contract/report-format.ts';
import { createHelpers } from '../template/helpers/index.ts';
import type { Helper } from '../template/operand.ts';

/** All that one run can use by name: what is built in, and what plugins add. */
export interface Toolbox {
  readonly executors: Map<string, () => Promise<{ default: Executor }>>;
  readonly operators: Map<string, Operator>;
  readonly helpers: Map<string, Helper>;
  /** The report formats that plugins add. */
  readonly formats: Map<string, ReportFormat>;
  readonly hasPlugins: boolean;
  /** The plugins' files. */
  readonly files: string[];
  /** Whether a template that uses none of these, or no known variable, is another program's in every file. */
  readonly hasForeignTemplates: boolean;
}

export function createToolbox(): Toolbox {
  return {
    executors: new Map(builtinExecutors),
    operators: new Map(builtinOperators),
    helpers: new Map(createHelpers()),
    formats: new Map(),
    hasPlugins: false,
    files: [],
    hasForeignTemplates: false,
  };
}
