import { isUtf8 } from 'node:buffer';
import { relative, resolve } from 'node:path';
import { InputError, type StepContext } from '../../src/contract/executor.ts';
import { readWhole } from '../../src/files/read.ts';
import { describeFileError } from '../../src/support/errors.ts';
import { formatJson } from '../../src/values/json/format.ts';
import { entriesOf } from '../../src/values/value.ts';
import type { HttpInput } from './input.ts';
import { multipartBody, type Part } from './multipart.ts';
import { encodePairs } from './target.ts';

const BODY_KEYS = ['body', 'bodyfile', 'json', 'form', 'multipart_form'] as const;

export interface Body {
  readonly bytes: Buffer;
  readonly contentType?: string;
  /** Set when the bytes are those of a file, unchanged. */
  readonly file?: string;
  readonly parts?: readonly Part[];
}

export function bodyOf(input: HttpInput, context: StepContext): Body | undefined {
  const { body, bodyfile, json, form, multipart_form: parts } = input;
  const given = BODY_KEYS.filter((key) => (key === 'json' ? json !== undefined : input[key]));
  // Venom lets a body beat a body file.
  if (given.length > (body && bodyfile ? 2 : 1)) {
    throw new InputError(`a request has one body, and this step has ${given.join(' and ')}`, given.at(-1));
  }
  if (body && bodyfile) context.warn('bodyfile is ignored, since the step has a body', 'bodyfile');

  if (body) return { bytes: Buffer.from(body) };
  if (bodyfile) return fileBody(bodyfile, input.preserve_bodyfile === true, context);
  if (json !== undefined) return { bytes: Buffer.from(formatJson(json)), contentType: 'application/json' };
  if (form) return { bytes: Buffer.from(encodeForm(form)), contentType: 'application/x-www-form-urlencoded' };
  return parts && multipartBody(parts, context);
}

export function readInputFile(path: string, key: string): Buffer {
  try {
    return readWhole(path);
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

/** In written order, unlike a query string. */
function encodeForm(form: Record<string, string | string[]>): string {
  return entriesOf(form).flatMap(encodePairs).join('&');
}
