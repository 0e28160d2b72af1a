import { isLoopback } from '../../net/host-and-port.ts';
import type { Operation } from '../document/model.ts';
import { originOf } from '../document/servers.ts';
import type { Document } from '../load.ts';

/** Where a suite goes unless it is told otherwise. A document's servers are often those of production. */
export function localBase(document: Document, operations: readonly Operation[]): string {
  const addresses = [...operations.flatMap(({ servers }) => servers.map(({ url }) => url)), document.path];
  const origins = addresses.flatMap((address) => originOf(address) ?? []);
  const local = origins.find((origin) => URL.canParse(origin) && isLoopback(new URL(origin).hostname));
  return local ?? 'http://localhost:8080';
}
