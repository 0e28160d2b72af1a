import { InputError, type Place, type StepContext } from '../contract/executor.ts';
import type { Schema } from '../contract/schema.ts';
import type { Value } from '../values/value.ts';
import { rangeOf } from './format/document.ts';
import { Field, FormatError, type Path } from './format/field.ts';

/** Data that a step holds under a key, or names a file for. Either way, each part of it has its place. */
export interface StepData {
  readonly value: Value;
  placeOf(path: Path): Place;
}

export function dataAtKey(key: string, value: Value): StepData {
  return { value, placeOf: (path) => [key, ...path] };
}

export function dataInFile(name: string, schema: Schema, context: StepContext): StepData {
  const { path, text } = context.readText(name, 'file');
  const file = { path, text: text.replace(/\r\n?/g, '\n') };
  return { value: context.readInput(file, schema), placeOf: (inside) => ({ file, ...rangeOf(file.text, inside) }) };
}

/** Without `warn`, an unknown key is an error. */
export function readStepData<Result>(
  { value, placeOf }: StepData,
  read: (root: Field) => Result,
  warn?: StepContext['warn'],
): Result {
  try {
    return read(new Field(value, warn && ((message, path) => warn(message, placeOf(path)))));
  } catch (error) {
    throw error instanceof FormatError ? new InputError(error.message, placeOf(error.path)) : error;
  }
}
