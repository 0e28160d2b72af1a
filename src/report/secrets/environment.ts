import type { Environment } from '../../contract/host.ts';
import { passwordsIn } from '../../net/passwords.ts';
import type { Secrets } from './secrets.ts';

const PROXY_VARIABLE = /^(?:https?|all)_proxy$/i;
const URL_WITH_USER = /^[\w+]+:\/\/\S*@/;

/** Any script may print the environment, and a proxy's address shows when it cannot be reached. */
export function hideSecretsOfEnvironment(env: Environment, secrets: Secrets): void {
  for (const [name, value = ''] of Object.entries(env)) {
    secrets.undeclared.notice({ [name]: value });
    // A proxy's address may lack its scheme.
    if (!PROXY_VARIABLE.test(name) && !URL_WITH_USER.test(value)) continue;
    for (const password of passwordsIn(value, 'server')) secrets.add(password);
  }
}
