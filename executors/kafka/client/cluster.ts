import { formatHostAndPort } from '../../../src/net/host-and-port.ts';
import type { Address, Settings } from '../settings.ts';
import { Broker, type Security } from './broker.ts';
import { BrokerError } from './errors.ts';

/** The connections to the brokers of one cluster. One step uses them at a time. */
export class Cluster {
  readonly #addresses: readonly Address[];
  readonly #security: Security;
  readonly #brokers = new Map<string, Broker>();
  #closedBecause: Error | undefined;

  constructor({ addresses, tls, login }: Settings) {
    this.#addresses = addresses;
    this.#security = {
      tls: tls && { secureContext: tls.secureContext, rejectUnauthorized: tls.rejectUnauthorized },
      login,
    };
  }

  brokerAt(address: Address): Broker {
    if (this.#closedBecause) throw this.#closedBecause;
    const known = this.#brokers.get(formatHostAndPort(address));
    if (known?.isUsable) return known;
    known?.close();
    const broker = new Broker(address, this.#security);
    this.#brokers.set(formatHostAndPort(address), broker);
    return broker;
  }

  /** The first of the step's addresses to answer, so that a silent one costs no time. */
  async anyBroker(): Promise<Broker> {
    const brokers = this.#addresses.map((address) => this.brokerAt(address));
    try {
      return await Promise.any(brokers.map((broker) => broker.ready.then(() => broker)));
    } catch (error) {
      const failures: BrokerError[] = (error as AggregateError).errors;
      const kind = failures.every((failure) => failure.kind === 'final') ? 'final' : 'unreachable';
      throw new BrokerError(failures.map(({ message }) => message).join('; '), kind);
    }
  }

  close(reason = new Error('the connection was closed')): void {
    this.#closedBecause ??= reason;
    for (const broker of this.#brokers.values()) broker.close(reason);
  }
}
