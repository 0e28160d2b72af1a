import { test } from 'node:test';
import { assertHolds, Project, ROOT } from '../support/krait.ts';

const EXAMPLE = `${ROOT}/examples/sign-in`;

test('the sign-in example passes, and fails with another secret', async () => {
  assertHolds((await new Project().passes([EXAMPLE, '--strict'])).stdout, '0 failed, 3 passed');
  assertHolds((await new Project().fails([EXAMPLE, '--var=client_secret=mistyped'])).stdout, 'invalid_client');
});
