import { ignore } from '../diagnostics/diagnostic.ts';
import { type CaseSetting, compileCases } from './compile/case.ts';
import { Fields } from './fields.ts';
import { parseSource } from './files/read.ts';
import type { CaseOutline, Suite, TestCase } from './model.ts';
import type { MappingNode } from './node.ts';

/**
 * Keeps only the outlines of a suite's cases, and compiles them again from the same text when their turn comes.
 * A compiled case takes forty times the memory of its text.
 */
export function keepOutlinesOnly(
  { source }: MappingNode,
  compiled: readonly TestCase[],
  setting: CaseSetting,
): Pick<Suite, 'cases' | 'compiledCases'> {
  const cases = compiled.map(outlineOf);
  return {
    cases,
    async compiledCases() {
      const root = parseSource(source, ignore) as MappingNode;
      const again = await compileCases(new Fields(root).take('testcases'), { ...setting, report: ignore });
      // The warnings of a user executor come only when it is first compiled.
      return again.map((testCase, index) => ({ ...testCase, warnings: cases[index]?.warnings ?? [] }));
    },
  };
}

function outlineOf(testCase: TestCase): CaseOutline {
  const { node, number, writtenName, tags, only, variables, isSkipped, stepCount, warnings } = testCase;
  const span = node.source.spanOf(node.start, node.end);
  return { node: span, number, writtenName, tags, only, variables, isSkipped, stepCount, warnings };
}
