import { STATUS_CODES } from 'node:http';
import type { JsonReport } from '../../contract/json-report.ts';
import { version } from '../../support/version.ts';
import { toPlain } from '../../values/plain.ts';
import type { Value } from '../../values/value.ts';
import { exchangesOf, type HttpExchange, headerOf } from '../exchanges.ts';

const NOT_MEASURED = -1;
const COMMON = { httpVersion: 'HTTP/1.1', cookies: [], headersSize: NOT_MEASURED };

/** HAR 1.2, with a page for each case that sent a request. */
export function formatHar(report: JsonReport<Value>): string {
  const cases = (toPlain(report) as JsonReport).test_suites.flatMap(({ name, filename, testcases }) =>
    testcases.map((testCase) => ({
      title: `${name || filename} / ${testCase.name}`,
      start: testCase.start,
      exchanges: (testCase.results ?? []).flatMap(exchangesOf),
    })),
  );
  const pages = cases
    .filter(({ exchanges }) => exchanges.length > 0)
    .map((page, index) => ({ ...page, id: `case_${index + 1}` }));
  const entries = pages.flatMap(({ id, exchanges }) => exchanges.map((exchange) => entryOf(exchange, id)));
  const log = {
    version: '1.2',
    creator: { name: 'krait', version },
    pages: pages.map(({ id, title, start }) => ({ id, title, startedDateTime: start, pageTimings: {} })),
    entries: entries.sort((a, b) => Date.parse(a.startedDateTime) - Date.parse(b.startedDateTime)),
  };
  return `${JSON.stringify({ log }, null, 2)}\n`;
}

/** Connecting and sending are not timed apart, and count as waiting. */
function entryOf({ start, waitMs, receiveMs, request, response }: HttpExchange, pageref: string) {
  const timings = { send: 0, wait: waitMs, receive: receiveMs };
  return {
    pageref,
    startedDateTime: start,
    time: waitMs + receiveMs,
    request: requestOf(request),
    response: responseOf(response ?? { status: 0, headers: [], size: 0, body: null }),
    cache: {},
    timings,
  };
}

function requestOf(request: HttpExchange['request']) {
  const { method, url, headers, size, body } = request;
  const query = new URLSearchParams(/\?.*/s.exec(url)?.[0]);
  const postData = { mimeType: headerOf(request, 'Content-Type') ?? '', text: body ?? '' };
  return {
    ...COMMON,
    method,
    // Krait sends these as they were written, and a URI may not hold them.
    url: url.replace(/(?<!\/\/)\[|(?<!\/\/\[[\da-f:]*)\]|["<>\\^`{|}]|%(?![\da-f]{2})/gi, encodeURIComponent),
    headers,
    queryString: [...query].map(([name, value]) => ({ name, value })),
    bodySize: size,
    ...(size > 0 && { postData }),
  };
}

function responseOf(response: NonNullable<HttpExchange['response']>) {
  const { status, headers, size, body } = response;
  return {
    ...COMMON,
    status,
    statusText: STATUS_CODES[status] ?? '',
    headers,
    content: { size, mimeType: headerOf(response, 'Content-Type') ?? '', ...(body !== null && { text: body }) },
    redirectURL: headerOf(response, 'Location') ?? '',
    bodySize: headerOf(response, 'Content-Encoding') ? NOT_MEASURED : size,
  };
}
