import { printableLine } from '../diagnostics/printable.ts';
import { hideKnownSecrets } from '../run/run.ts';
import type { PreparedRun } from './prepare.ts';

/** One line for each case that would run, which starts with the `file:line` that selects it. */
export function listCases({ selected, plan, options, secrets, settings }: PreparedRun): string {
  const { hideInText } = settings.show_credentials ? secrets : secrets.withUndeclared;
  hideKnownSecrets(plan, options);
  const lines = selected.flatMap(({ suite, cases }) =>
    cases.map(({ node, writtenName, tags, isSkipped }) => {
      const position = `${suite.path}:${node.source.lineAt(node.start).line}`;
      const parts = [position, writtenName, tags.length > 0 && `[${tags.join(', ')}]`, isSkipped && '(skipped)'];
      return `${printableLine(hideInText(parts.filter(Boolean).join('  ')))}\n`;
    }),
  );
  return lines.join('');
}
