import type { Verification } from '../../contract/executor.ts';
import { type Diagnostic, failure } from '../../diagnostics/diagnostic.ts';
import type { Step } from '../../suite/model.ts';
import { toText } from '../../values/text.ts';
import { problemsFromExecutor } from '../problems.ts';
import { holds, type Judgement } from './judgement.ts';

/** Runs an executor's own check of a step, once the assertions have been judged. */
export function verifyStep(verify: Verification, judgements: readonly Judgement[], step: Step): readonly Diagnostic[] {
  const assertions = judgements.map((judgement) => ({ text: toText(judgement.assertion), holds: holds(judgement) }));
  try {
    return verify(assertions).map(({ message, ...details }) => failure(message, step.node, details));
  } catch (error) {
    return problemsFromExecutor(error, step);
  }
}
