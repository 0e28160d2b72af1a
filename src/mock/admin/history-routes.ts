import { canonicalName } from '../../net/header-name.ts';
import { messageOf } from '../../support/errors.ts';
import { followPath } from '../../values/path.ts';
import { compileRegex, type Regex } from '../../values/regex.ts';
import { toText } from '../../values/text.ts';
import { entriesOf, isMapping, type Mapping } from '../../values/value.ts';
import { entryData } from '../history.ts';
import type { MockSession, MockSessions } from '../session.ts';
import { ApiError, type ApiRequest, type ApiRoutes } from './api.ts';
import { selectSession } from './session-routes.ts';

/** The name of the mock server in Smocker's summary, which its clients look for. */
const SELF = 'Smocker';

const textAt = (entry: Mapping, path: string) => toText(followPath(entry, path, 'exact'));

export function historyRoutes(sessions: MockSessions): ApiRoutes {
  return {
    'GET /history'(request) {
      const { history } = selectSession(request, sessions);
      const filter = readFilter(request);
      request.responseHeaders['X-History-Dropped'] = String(history.dropped);
      return history.entries.map(entryData).filter((entry) => filter.test(textAt(entry, 'request.path')));
    },
    'GET /history/summary': (request) => summarize(selectSession(request, sessions), request),
    'DELETE /history'(request) {
      selectSession(request, sessions).clearHistory();
      return [];
    },
  };
}

function readFilter(request: ApiRequest): Regex {
  try {
    return compileRegex(request.parameter('filter'));
  } catch (error) {
    throw new ApiError(400, `filter: ${messageOf(error)}`);
  }
}

/** The arrows of a sequence diagram. `src` and `dest` name the headers that tell who called whom. */
function summarize({ history, mocks }: MockSession, request: ApiRequest): Mapping[] {
  const endpoints: string[] = [];
  return history.entries.map(entryData).flatMap((entry) => {
    const header = (parameter: string) =>
      textAt(entry, `request.headers.${canonicalName(request.parameter(parameter))}.0`);
    const [requestDate, responseDate] = [textAt(entry, 'request.date'), textAt(entry, 'response.date')];
    const roundTrip = (from: string, to: string, inside: Mapping[]): Mapping[] => [
      { type: 'request', message: requestLineOf(entry), from, to, date: requestDate },
      ...inside,
      { type: 'response', message: textAt(entry, 'response.status'), from: to, to: from, date: responseDate },
    ];
    const kind = textAt(entry, 'context.mock_type');
    const processing = { type: 'processing', message: 'use response mock', from: SELF, to: SELF, date: responseDate };
    if (kind !== 'proxy') return roundTrip(header('src') || 'Client', SELF, kind ? [processing] : []);
    const mock = mocks.find(({ id }) => id === textAt(entry, 'context.mock_id'));
    const host = textAt(mock?.definition.data ?? {}, 'proxy.host');
    if (!endpoints.includes(host)) endpoints.push(host);
    return roundTrip(
      header('src') || 'Client',
      SELF,
      roundTrip(SELF, header('dest') || `Endpoint${endpoints.indexOf(host) + 1}`, []),
    );
  });
}

function requestLineOf(entry: Mapping): string {
  const query = followPath(entry, 'request.query_params', 'exact');
  const pairs = entriesOf(isMapping(query) ? query : {}).flatMap(([name, all]) =>
    [all].flat().map((one) => `${name}=${toText(one)}`),
  );
  return `${textAt(entry, 'request.method')} ${textAt(entry, 'request.path')}${pairs.length > 0 ? `?${pairs.sort().join('&')}` : ''}`;
}
