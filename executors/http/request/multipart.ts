import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { percentEncode } from '../../../src/values/text.ts';
import { entriesOf } from '../../../src/values/value.ts';
import type { PartInput } from '../input.ts';
import { readInputFile } from './input-file.ts';

export type Part = {
  readonly name: string;
  readonly filename?: string;
  readonly contentType?: string;
} & ({ readonly text: string } | { readonly file: string });

interface MultipartBody {
  readonly bytes: Buffer;
  readonly boundary: string;
  readonly parts: readonly Part[];
}

/** `FormData` is not used, since it rewrites the line breaks in a value. */
export function buildMultipartBody(
  form: Record<string, PartInput | PartInput[] | null>,
  context: StepContext,
): MultipartBody {
  const parts = entriesOf(form).flatMap(([name, values]) =>
    [values ?? ''].flat().map((value) => partOf(name, value, context)),
  );
  const boundary = `krait-${crypto.randomUUID()}`;
  const chunks = parts.flatMap((part) => {
    const content = 'text' in part ? part.text : readInputFile(part.file, 'multipart_form');
    return [`--${boundary}\r\n${headOf(part)}\r\n`, content, '\r\n'];
  });
  const bytes = Buffer.concat([...chunks, `--${boundary}--\r\n`].map((chunk) => Buffer.from(chunk)));
  return { bytes, boundary, parts };
}

function partOf(name: string, written: PartInput, context: StepContext): Part {
  if (typeof written === 'string') {
    const described = written.startsWith('@') ? { file: findAtFile(written, context) } : { value: written };
    return partOf(name, described, context);
  }
  const { value, file, filename, content_type: contentType } = written;
  const place = ['multipart_form', name];
  if (/[^ -~]/.test(contentType ?? '')) throw new InputError('content_type must be one line of ASCII', place);
  if (value !== undefined && file === undefined) return { name, text: value, filename, contentType };
  if (file === undefined || value !== undefined) throw new InputError('a part needs either "value" or "file"', place);
  return {
    name,
    file: resolve(context.workdir, file),
    filename: filename ?? basename(file),
    contentType: contentType ?? 'application/octet-stream',
  };
}

/** Venom looks for `@file` in the working directory, so that comes before the suite's folder. */
function findAtFile(written: string, { cwd }: StepContext): string {
  const inWorkingDirectory = resolve(cwd, written.slice(1));
  return existsSync(inWorkingDirectory) ? inWorkingDirectory : written.slice(1);
}

function headOf({ name, filename, contentType }: Part): string {
  const filenameParameter = filename === undefined ? '' : `; filename=${quoteName(filename)}`;
  const typeHeader = contentType === undefined ? '' : `Content-Type: ${contentType}\r\n`;
  return `Content-Disposition: form-data; name=${quoteName(name)}${filenameParameter}\r\n${typeHeader}`;
}

/** A line break in a name would let data add headers of its own to the part. */
function quoteName(name: string): string {
  return `"${name.replace(/["\\]/g, '\\$&').replace(/[\r\n]/g, percentEncode)}"`;
}
