import { readMocks } from '../definition.ts';
import type { MockContext } from '../format/context.ts';
import { type Mock, mockData } from '../mock.ts';
import type { MockSession, MockSessions } from '../session.ts';
import { ApiError, type ApiRequest, type ApiRoutes } from './api.ts';
import { selectSession, summaryOf } from './session-routes.ts';

export function mockRoutes(sessions: MockSessions, context: MockContext): ApiRoutes {
  const readDefinitions = (request: ApiRequest) => request.read((root) => readMocks(root, context));
  const locking = (isLocked: boolean) => (request: ApiRequest) => {
    const ids = request.read((root) => root.items().map((id) => id.text()));
    const named = ids.flatMap((id) => sessions.current.mocks.filter((mock) => mock.id === id));
    for (const mock of named) mock.isLocked = isLocked;
    return named.map(mockData);
  };

  return {
    'GET /mocks'(request) {
      const [session, id] = [selectSession(request, sessions), request.parameter('id')];
      return (id ? [findMock(session, id)] : session.mocks).map(mockData);
    },
    'POST /mocks'(request) {
      // The definitions are read first, so that a malformed list changes nothing.
      const definitions = readDefinitions(request);
      if (request.flag('reset')) sessions.reset({ keepsLocked: true });
      const name = request.parameter('session') || request.parameter('newSession');
      const session = name ? sessions.start(name) : sessions.current;
      session.add(definitions);
      const { warnings } = request;
      return {
        message: 'Mocks registered successfully',
        session: summaryOf(session),
        ...(warnings.length > 0 && { warnings }),
      };
    },
    'POST /mocks/lock': locking(true),
    'POST /mocks/unlock': locking(false),
    'PUT /mocks/:id'(request) {
      const [definition, ...others] = readDefinitions(request);
      if (!definition || others.length > 0) throw new ApiError(400, 'send a list of exactly one mock');
      const mock = findMock(selectUnusedSession(request, sessions), request.id);
      mock.definition = definition;
      return mockData(mock);
    },
    'DELETE /mocks/:id'(request) {
      const session = selectUnusedSession(request, sessions);
      session.mocks = session.mocks.toSpliced(session.mocks.indexOf(findMock(session, request.id)), 1);
      return { message: 'Mock deleted successfully' };
    },
  };
}

function findMock({ mocks }: MockSession, id: string): Mock {
  const mock = mocks.find((candidate) => candidate.id === id);
  if (!mock) throw new ApiError(404, 'mock not found');
  return mock;
}

/** The history names the mocks that answered, so a session's mocks cannot change once it has had a request. */
function selectUnusedSession(request: ApiRequest, sessions: MockSessions): MockSession {
  const session = selectSession(request, sessions);
  if (session.history.entries.length === 0) return session;
  throw new ApiError(409, 'this session has had requests, so its mocks are fixed; DELETE /history frees them');
}
