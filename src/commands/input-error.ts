import type { InputError } from '../contract/executor.ts';
import type { Diagnostic, mistake } from '../diagnostics/diagnostic.ts';
import { SourceFile } from '../diagnostics/source.ts';

/** A diagnostic for an error that no step has met, so that only a place in a file can be shown. */
export function describeInputError(create: typeof mistake, { message, place }: InputError): Diagnostic {
  if (typeof place !== 'object' || !('file' in place)) return create(message);
  return create(message, new SourceFile(place.file.path, place.file.text).spanOf(place.start, place.end));
}
