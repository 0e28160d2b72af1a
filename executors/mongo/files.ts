import { InputError, type Place, type StepContext } from '../../src/contract/executor.ts';
import { readFile, restOfLine } from '../shared/suite-files.ts';
import type { WrittenDocument } from './documents.ts';

const JSON_TOKEN = /"(?:[^"\\\n]|\\.)*"|[^\s"]|"/g;

/** Reads a file of JSON documents that follow one another, or stand in one list. */
export function readDocuments(path: string, namedAt: Place, context: StepContext): WrittenDocument[] {
  const file = readFile(path, namedAt, context);
  const documents: WrittenDocument[] = [];
  const add = (start: number, end?: number) =>
    documents.push({ document: file.text.slice(start, end), place: restOfLine(file, start) });
  let depth = 0;
  let start = 0;
  for (const { 0: token, index } of file.text.matchAll(JSON_TOKEN)) {
    if (depth === 0) {
      if (!'[,]{'.includes(token)) throw new InputError('expected a document here', restOfLine(file, index));
      start = index;
    }
    if (token === '{') depth++;
    if (token === '}') depth--;
    if (token === '}' && depth === 0) add(start, index + 1);
  }
  // The last document is not closed. It is kept, so that parsing it reports the mistake.
  if (depth > 0) add(start);
  return documents;
}
