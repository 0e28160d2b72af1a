import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, type StepContext } from '../../src/contract/executor.ts';
import type { Launch } from './launch.ts';
import { describeExit, type ProcessResult } from './process.ts';
import { type Probe, probesFor, type Ready } from './ready.ts';
import { Service } from './service.ts';

const DEFAULT_WAIT_MS = 30_000;
const POLL_MS = 25;

interface ServiceRequest {
  readonly name: string;
  readonly launch: Launch;
  readonly ready: Ready | undefined;
}

/** Starts a service and waits until it is ready. It is stopped when the case, suite or context ends. */
export async function startInBackground({ name, launch, ready }: ServiceRequest, context: StepContext) {
  const probes = probesFor(ready);
  const { answering, silent } = await probeAddresses(probes);
  if (ready?.reuse && silent.length === 0) {
    context.note(`a service already answers on ${answering.join(' and ')}, so none is started`, ['ready', 'reuse']);
    return { outcome: { code: 0, err: '', stdout: '', stderr: '' }, pid: null };
  }
  // Refuse an address that already answers, or the tests would run against another process, such as an old build.
  if (answering[0] !== undefined) {
    const whyNotReused = ready?.reuse ? `, but it cannot be reused: ${silent.join('; ')}` : '';
    throw new InputError(`something already answers on ${answering[0]}${whyNotReused}`, 'ready');
  }
  const services = await context.resource('exec:services', {
    scope: 'case',
    open: () => new Set<Service>(),
    close: stopAll,
  });
  context.signal.throwIfAborted();

  const service = new Service(name, launch);
  services.add(service);
  const giveUp = () => service.stop(0);
  context.signal.addEventListener('abort', giveUp);
  try {
    await waitUntilReady(service, probes, context);
  } catch (error) {
    await giveUp();
    services.delete(service);
    throw error;
  } finally {
    context.signal.removeEventListener('abort', giveUp);
  }
  context.followOutput(service);
  const { stdout, stderr } = service.output;
  const outcome: ProcessResult = { code: 0, err: '', stdout, stderr };
  return { outcome, pid: service.pid };
}

/** Gives the addresses that answer, and what is missing on the others. */
async function probeAddresses(probes: readonly Probe[]): Promise<{ answering: string[]; silent: string[] }> {
  const answering: string[] = [];
  const silent: string[] = [];
  for (const { address, check } of probes) {
    if (address === undefined) continue;
    const missing = await check('');
    if (missing === undefined) answering.push(address);
    else silent.push(missing);
  }
  return { answering, silent };
}

async function waitUntilReady(service: Service, probes: readonly Probe[], context: StepContext): Promise<void> {
  const deadline = context.hasTimeout ? Number.POSITIVE_INFINITY : Date.now() + DEFAULT_WAIT_MS;
  let missing: string[] = [];
  context.explain(() => [...missing, service.describeOutput()]);
  for (;;) {
    await sleep(POLL_MS, undefined, { signal: context.signal });
    const answers = await Promise.all(probes.map(({ check }) => check(service.output.both)));
    missing = answers.filter((answer) => answer !== undefined);
    if (service.exit) throw new Error(`the service has ended: ${describeExit(service.exit)}`);
    if (missing.length === 0) return;
    if (Date.now() > deadline) throw new Error(`the service was not ready within ${DEFAULT_WAIT_MS / 1000} s`);
  }
}

/** Stops the newest service first, since it may need the others. Throws if one had crashed, which becomes a warning. */
async function stopAll(started: Set<Service>): Promise<void> {
  const services = [...started];
  const crashes = services.flatMap((service) =>
    service.exit?.code && !service.exit.killedBy?.match(/TERM|INT|KILL/)
      ? [`a service had already ended: ${describeExit(service.exit)}; ${service.describeOutput()}`]
      : [],
  );
  for (const service of services.toReversed()) await service.stop();
  if (crashes.length > 0) throw new Error(crashes.join('\n'));
}
