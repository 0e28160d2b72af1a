// How the fixture files of dbfixtures and mongo are read. Their values have more types than those of a suite.
import { InputError, type StepContext, type TextFile } from '../../../src/contract/executor.ts';
import { parseYaml } from '../../../src/values/yaml/parse.ts';
import type { YamlScalar } from '../../../src/values/yaml/tree.ts';

const BINARY_TAG = /!!binary\s*$/;

/** Throws the first error in the file, and warns of lesser problems. An empty file has no root. */
export function parseYamlFile({ path, text }: TextFile, warn: StepContext['warn']) {
  const file = { path, text: text.replaceAll('\r\n', '\n') };
  const { root, problems } = parseYaml(file.text, file);
  for (const { severity, message, start, end } of problems) {
    if (severity === 'error') throw new InputError(message, { file, start, end });
    warn(message, { file, start, end });
  }
  return { file, root };
}

/** The bytes of a `!!binary` value that is not UTF-8, which the tree holds only as garbled text. */
export function binaryOf({ text, source, start, end }: YamlScalar<TextFile>): Buffer | undefined {
  if (!text.includes('\uFFFD') || !BINARY_TAG.test(source.text.slice(0, start))) return undefined;
  return Buffer.from(source.text.slice(start, end).replace(/^[|>].*/, ''), 'base64');
}

/** `.inf`, `-.inf` and `.nan`, which the tree holds as text because JSON has no such numbers. */
export function nonFiniteOf({ text, style }: YamlScalar<TextFile>): number | undefined {
  if (style !== 'plain') return undefined;
  if (/^\.(?:nan|NaN|NAN)$/.test(text)) return Number.NaN;
  if (!/^[+-]?\.(?:inf|Inf|INF)$/.test(text)) return undefined;
  return text.startsWith('-') ? Number.NEGATIVE_INFINITY : Number.POSITIVE_INFINITY;
}

/** Turns 2030-1-2 into 2030-01-02, since YAML takes both for a date when they have no quotes. */
export function padDate(text: string): string {
  return text.replace(/^\d{4}-\d\d?-\d\d?(?=$|[ T]\d\d?:\d\d:)/, (date) => date.replace(/\b\d\b/g, '0$&'));
}
