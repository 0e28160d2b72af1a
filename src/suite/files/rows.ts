import { type DiagnosticSink, mistake, note } from '../../diagnostics/diagnostic.ts';
import type { SourceFile, Span } from '../../diagnostics/source.ts';
import { CsvError, parseCsv } from '../../values/csv.ts';
import { parseJson } from '../../values/json/parse.ts';
import { countOf } from '../../values/text.ts';
import { isCollection, type Value } from '../../values/value.ts';
import { writtenDataOf } from '../../values/yaml/tree.ts';
import { parseData, readSource, refuseShape } from './read.ts';
import { aboutUnparsedData } from './unparsed.ts';

type Reader = (source: SourceFile, report: DiagnosticSink) => Value | undefined;

const READERS: [RegExp, Reader][] = [
  [/\.(?:csv|tsv|txt)$/i, readCsv],
  [/\.(?:jsonl|ndjson)$/i, readJsonLines],
  [/\.(?:json|ya?ml)$/i, readDocument],
];

/** The list or mapping in a `range_file`. It is data, so no template in it is evaluated. `report` must throw. */
export function readRows(path: string, cwd: string, namedAt: Span, report: DiagnosticSink): Value {
  const read = READERS.find(([pattern]) => pattern.test(path))?.[1];
  if (!read) report(mistake('range_file must end in .csv, .tsv, .json, .jsonl, .yml or .yaml', namedAt));
  const source = readSource(path, cwd, report, namedAt);
  const rows = (source && read?.(source, aboutUnparsedData(report))) ?? [];
  // An export that failed leaves an empty file, and must not leave a green run.
  if (Object.keys(rows).length === 0) report(mistake(`${path} has no rows`, namedAt));
  return rows;
}

function readCsv(source: SourceFile, report: DiagnosticSink): Value | undefined {
  try {
    return parseCsv(source.text, (lines) => {
      const help = 'to run a row of empty cells, write them as "" in a file that does not quote every cell';
      report(note(`${countOf(lines.length, 'blank row')} left out`, source.spanOfLine(lines[0] ?? 1), { help }));
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    report(mistake(error.message, source.spanOfLine(error.line)));
    return undefined;
  }
}

function readJsonLines(source: SourceFile, report: DiagnosticSink): Value {
  return source.text.split('\n').flatMap((line, index) => {
    if (line.trim() === '') return [];
    const row = parseJson(line);
    if (row === undefined) report(mistake('this line is not valid JSON', source.spanOfLine(index + 1)));
    return [row ?? null];
  });
}

function readDocument(source: SourceFile, report: DiagnosticSink): Value | undefined {
  const json = parseJson(source.text);
  if (isCollection(json)) return json;
  const root = parseData(source, report);
  if (root?.kind === 'scalar' && root.value !== null)
    refuseShape(root, 'a range_file must be a list or a mapping', report);
  return root && writtenDataOf(root);
}
