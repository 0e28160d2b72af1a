import type { Mapping } from '../../values/value.ts';
import { readMock } from '../definition.ts';
import type { MockContext } from '../format/context.ts';
import type { Field } from '../format/field.ts';
import { entryData } from '../history.ts';
import { createMock, type Mock, mockData } from '../mock.ts';
import { MockSession, type MockSessions } from '../session.ts';
import { verify } from '../verify.ts';
import { ApiError, type ApiRequest, type ApiRoutes } from './api.ts';

const LOWEST_FAILURE_STATUS = 601;

export function sessionRoutes(sessions: MockSessions, context: MockContext): ApiRoutes {
  return {
    'GET /sessions': () => sessions.all.map(sessionData),
    'GET /sessions/summary': () => sessions.all.map(summaryOf),
    'POST /sessions': (request) => summaryOf(sessions.start(request.parameter('name'))),
    'PUT /sessions'(request) {
      const { id, name } = request.read((root) => ({ id: root.get('id').text(), name: root.get('name').text() }));
      const session = findSession(sessions, id);
      session.name = name;
      return summaryOf(session);
    },
    'DELETE /sessions/:id'({ id }) {
      sessions.all.splice(sessions.all.indexOf(findSession(sessions, id)), 1);
      return sessions.all.map(summaryOf);
    },
    'POST /sessions/verify': (request) => verificationData(selectSession(request, sessions)),
    'POST /sessions/import'(request) {
      sessions.all = request.read((root) => root.items().map((item) => readSession(item, sessions.retention, context)));
      return sessions.all.map(summaryOf);
    },
    'POST /reset'(request) {
      sessions.reset({ keepsLocked: !request.flag('force') });
      return { message: 'Reset successful' };
    },
  };
}

/** The session that the query names, or else the latest. */
export function selectSession(request: ApiRequest, sessions: MockSessions): MockSession {
  const id = request.parameter('session');
  return id ? findSession(sessions, id) : sessions.current;
}

export function summaryOf({ id, name, date }: MockSession): Mapping {
  return { id, name, date };
}

function findSession({ all }: MockSessions, id: string): MockSession {
  const session = all.find((candidate) => candidate.id === id);
  if (!session) throw new ApiError(404, 'session not found');
  return session;
}

function sessionData(session: MockSession): Mapping {
  const { history, mocks } = session;
  return {
    ...summaryOf(session),
    history: history.entries.map(entryData),
    ...(history.dropped > 0 && { history_dropped: history.dropped }),
    mocks: mocks.map(mockData),
  };
}

/** Suites that were written for Smocker assert on these messages. */
function verificationData(session: MockSession): Mapping {
  const { miscounted, unused, failures } = verify(session);
  const { dropped, droppedFailures } = session.history;
  const isClean = failures.length + droppedFailures === 0;
  return {
    mocks: {
      verified: miscounted.length === 0,
      all_used: unused.length === 0,
      message:
        miscounted.length + unused.length === 0
          ? 'All mocks match expectations'
          : "Some mocks don't match expectations",
      ...(miscounted.length > 0 && { failures: miscounted.map(mockData) }),
      ...(unused.length > 0 && { unused: unused.map(mockData) }),
    },
    history: {
      verified: isClean,
      message: isClean ? 'History is clean' : 'There are errors in the history',
      ...(failures.length > 0 && { failures: failures.map(entryData) }),
      ...(dropped > 0 && { dropped }),
    },
  };
}

function readSession(field: Field, retention: number, context: MockContext): MockSession {
  const session = new MockSession(field.get('name').text(), retention);
  session.id = field.get('id').text() || session.id;
  session.date = field.get('date').text() || session.date;
  const mocks = field.get('mocks').items();
  session.mocks = mocks.map((item) => readStoredMock(item, context));
  for (const entry of field.get('history').items()) {
    const status = entry.get('response').get('status').count();
    const imported = Object.fromEntries(
      ['context', 'request', 'response'].map((key) => [key, entry.get(key).value ?? {}]),
    );
    session.history.add({ imported, failure: status >= LOWEST_FAILURE_STATUS ? `status ${status}` : undefined });
  }
  return session;
}

function readStoredMock(field: Field, context: MockContext): Mock {
  const [fresh, state] = [createMock(readMock(field, context)), field.get('state')];
  return {
    ...fresh,
    id: state.get('id').text() || fresh.id,
    created: state.get('creation_date').text() || fresh.created,
    uses: state.get('times_count').count(),
    isLocked: state.get('locked').flag(),
  };
}
