import type { StepContext } from '../../src/contract/executor.ts';
import { withoutByteOrderMark } from '../../src/files/encoding.ts';
import { Bytes } from '../../src/values/bytes.ts';
import { parseJson } from '../../src/values/json/parse.ts';
import { toText } from '../../src/values/text.ts';
import { entriesOf, isMapping, type Mapping, mappingOf, type Value } from '../../src/values/value.ts';
import http from '../http/index.ts';
import type { HttpInput } from '../http/input.ts';
import type { OvhInput } from './input.ts';

export interface Answer {
  readonly status: number;
  readonly isSuccess: boolean;
  readonly headers: Mapping;
  readonly text: string;
  readonly json: Value | undefined;
}

export type Send = (request: HttpInput) => Promise<Answer>;

/** Sends requests as an http step would, over the route that this step names. */
export function createSender({ resolve, proxy, tlsRootCA }: OvhInput, context: StepContext): Send {
  return async (request) => {
    // A redirect would take the keys along, and a signature holds for one address only.
    const route = { resolve, proxy, tls_root_ca: tlsRootCA, no_follow_redirect: true };
    const { statuscode, allheaders, bodybytes } = await http.run({ ...request, ...route }, context);
    const status = Number(statuscode);
    const text = bodybytes instanceof Bytes ? withoutByteOrderMark(bodybytes.buffer.toString()) : '';
    return {
      status,
      isSuccess: status >= 200 && status < 300,
      headers: joinHeaders(allheaders),
      text,
      json: parseJson(text),
    };
  };
}

/** The error message in an answer of the API or of its token service. */
export function errorMessageIn({ json, text }: Answer): string {
  return toText(isMapping(json) ? (json.message ?? json.error_description ?? json.error ?? text) : text);
}

function joinHeaders(headers: Value | undefined): Mapping {
  const entries = isMapping(headers) ? entriesOf(headers) : [];
  return mappingOf(entries.map(([name, values]) => [name, [values].flat().map(toText).join(',')]));
}
