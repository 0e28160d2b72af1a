import { InputError } from '../../src/contract/executor.ts';
import { Deadline } from '../../src/net/deadline.ts';
import { DURATION, parseDuration } from '../../src/values/duration.ts';
import type { KafkaInput } from './input.ts';

const DEFAULT_TIMEOUT_MS = { consumer: 5000, producer: 30_000, listener: 30_000 };

/** The milliseconds under a key. Zero stands for a key that is not set. */
export function millisecondsAt(input: Partial<KafkaInput>, key: 'timeout' | 'waitFor'): number {
  const milliseconds = parseDuration(input[key] || '0');
  if (milliseconds === undefined) throw new InputError(`${key} must be ${DURATION}, not "${input[key]}"`, key);
  return milliseconds;
}

/** Starts the step's time. Its signal fires when that is over, or when the run is interrupted. */
export function startDeadline(input: KafkaInput, interruption: AbortSignal): Deadline {
  interruption.throwIfAborted();
  return new Deadline({ signal: interruption, timeoutMs: timeoutMsOf(input) });
}

export function timeoutMsOf(input: KafkaInput): number {
  const role = (input.listen === undefined && input.clientType) || 'listener';
  return millisecondsAt(input, 'timeout') || DEFAULT_TIMEOUT_MS[role];
}
