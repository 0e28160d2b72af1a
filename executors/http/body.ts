import { isUtf8 } from 'node:buffer';
import { existsSync, readFileSync } from 'node:fs';
import { basename, relative, resolve } from 'node:path';
import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { describeFileError } from '../../src/values/errors.ts';
import { percentEncode } from '../../src/values/text.ts';
import { entriesOf } from '../../src/values/value.ts';
import type { HttpInput } from './input.ts';

export type Part = { readonly name: string } & ({ readonly text: string } | { readonly file: string });

export interface Body {
  readonly bytes: Buffer;
  readonly contentType?: string;
  /** Set when the bytes are those of a file, unchanged. */
  readonly file?: string;
  readonly parts?: readonly Part[];
}

export function bodyOf(input: HttpInput, context: StepContext): Body | undefined {
  const { body, bodyfile, multipart_form: form } = input;
  if (form && (body || bodyfile)) {
    throw new InputError('multipart_form cannot be combined with body or bodyfile', 'multipart_form');
  }
  if (body && bodyfile) context.warn('bodyfile is ignored, since the step has a body', 'bodyfile');
  if (body) return { bytes: Buffer.from(body) };
  if (bodyfile) return fileBody(bodyfile, input.preserve_bodyfile === true, context);
  return form && multipartBody(entriesOf(form).map(([name, value]) => partOf(name, value, context)));
}

export function readInputFile(path: string, key: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new InputError(`cannot read ${path}: ${describeFileError(error)}`, key);
  }
}

function fileBody(path: string, isPreserved: boolean, context: StepContext): Body {
  const file = resolve(context.workdir, path);
  const bytes = readInputFile(file, 'bodyfile');
  if (isPreserved || !bytes.includes('{{')) return { bytes, file };
  if (isUtf8(bytes)) return { bytes: Buffer.from(context.render(bytes.toString(), relative(context.cwd, file))) };

  // Binary data, or text in a code page. Either way the bytes around its templates must stay as they are.
  const render = (action: string) =>
    Buffer.from(context.render(action, relative(context.cwd, file))).toString('latin1');
  const rendered = Buffer.from(bytes.toString('latin1').replace(/\{\{ ?\.[ -z|]+\}\}/g, render), 'latin1');
  return rendered.equals(bytes) ? { bytes, file } : { bytes: rendered };
}

/** Venom looks for `@file` in the working directory, so that comes before the suite's folder. */
function partOf(name: string, value: string | { value: string }, { cwd, workdir }: StepContext): Part {
  if (typeof value !== 'string') return { name, text: value.value };
  if (!value.startsWith('@')) return { name, text: value };
  const inWorkingDirectory = resolve(cwd, value.slice(1));
  return { name, file: existsSync(inWorkingDirectory) ? inWorkingDirectory : resolve(workdir, value.slice(1)) };
}

/** Written out here, since `FormData` rewrites the line breaks in a value. */
function multipartBody(parts: readonly Part[]): Body {
  const boundary = `krait-${crypto.randomUUID()}`;
  const quoted = (text: string) => `"${text.replace(/["\\]/g, '\\$&').replace(/[\r\n]/g, percentEncode)}"`;
  const chunks = parts.flatMap((part) => {
    const disposition = `--${boundary}\r\nContent-Disposition: form-data; name=${quoted(part.name)}`;
    if ('text' in part) return [`${disposition}\r\n\r\n${part.text}\r\n`];
    const head = `${disposition}; filename=${quoted(basename(part.file))}\r\nContent-Type: application/octet-stream`;
    return [`${head}\r\n\r\n`, readInputFile(part.file, 'multipart_form'), '\r\n'];
  });
  const bytes = Buffer.concat([...chunks, `--${boundary}--\r\n`].map((chunk) => Buffer.from(chunk)));
  return { bytes, contentType: `multipart/form-data; boundary=${boundary}`, parts };
}
