import { isUtf8 } from 'node:buffer';
import { relative, resolve } from 'node:path';
import { InputError, type StepContext } from '../../../src/contract/executor.ts';
import { formatJson } from '../../../src/values/json/format.ts';
import { entriesOf } from '../../../src/values/value.ts';
import type { HttpInput } from '../input.ts';
import { readInputFile } from './input-file.ts';
import { buildMultipartBody, type Part } from './multipart.ts';
import { encodePairs } from './target.ts';

export const BODY_KEYS = ['body', 'bodyfile', 'json', 'form', 'multipart_form'] as const;

export interface Body {
  readonly bytes: Buffer;
  readonly contentType?: string;
  /** Set when the bytes are those of a file, unchanged. */
  readonly file?: string;
  readonly parts?: readonly Part[];
  /** What stands between the parts. */
  readonly boundary?: string;
}

export function buildBody(input: HttpInput, context: StepContext): Body | undefined {
  const { body, bodyfile, json, form, multipart_form: parts } = input;
  const given = BODY_KEYS.filter((key) => (key === 'json' ? json !== undefined : input[key]));
  // Venom accepts both `body` and `bodyfile`, and sends `body`.
  if (given.length > (body && bodyfile ? 2 : 1)) {
    throw new InputError(`a request has one body, and this step has ${given.join(' and ')}`, given.at(-1));
  }
  if (body && bodyfile) context.warn('bodyfile is ignored, since the step has a body', 'bodyfile');

  if (body) return { bytes: Buffer.from(body) };
  if (bodyfile) return readFileBody(bodyfile, input.preserve_bodyfile === true, context);
  if (json !== undefined) return { bytes: Buffer.from(formatJson(json)), contentType: 'application/json' };
  if (form) return { bytes: Buffer.from(encodeForm(form)), contentType: 'application/x-www-form-urlencoded' };
  return parts && buildMultipartBody(parts, context);
}

function readFileBody(path: string, isPreserved: boolean, context: StepContext): Body {
  const file = resolve(context.workdir, path);
  const bytes = readInputFile(file, 'bodyfile');
  if (isPreserved || !bytes.includes('{{')) return { bytes, file };
  if (isUtf8(bytes)) return { bytes: Buffer.from(context.render(bytes.toString(), relative(context.cwd, file))) };

  // The file is binary, or text in a code page. Either way the bytes around its templates must stay as they are.
  const render = (action: string) =>
    Buffer.from(context.render(action, relative(context.cwd, file))).toString('latin1');
  const rendered = Buffer.from(bytes.toString('latin1').replace(/\{\{ ?\.[ -z|]+\}\}/g, render), 'latin1');
  return rendered.equals(bytes) ? { bytes, file } : { bytes: rendered };
}

/** Fields keep their written order, unlike those of a query string. */
function encodeForm(form: Record<string, string | string[]>): string {
  return entriesOf(form).flatMap(encodePairs).join('&');
}
