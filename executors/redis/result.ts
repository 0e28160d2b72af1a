import { embeddingJson } from '../../src/values/json/embedded.ts';
import { parseJson } from '../../src/values/json/parse.ts';
import { offerSecondReading } from '../../src/values/second-reading.ts';
import { toText } from '../../src/values/text.ts';
import { isCollection, type Mapping, mappingOf, type Value } from '../../src/values/value.ts';
import type { Command } from './commands.ts';
import { bytesOfReply, pairsIn, textOf, valueOfReply } from './replies.ts';
import type { Exchange } from './transactions.ts';

/** A response is a text or a flat list, as in Venom. A path that needs more reads it as JSON, or as a hash. */
export function buildResult(exchanges: readonly Exchange[]): Mapping {
  const readDeeply = (command: Mapping, index: number) => ({
    ...command,
    response: readResponse(command.response ?? null, exchanges[index]),
    responsebytes: command.responsebytes ?? null,
  });
  return offerSecondReading({ commands: exchanges.map(describeExchange) }, ({ commands }) => ({
    commands: (commands as Mapping[]).map(readDeeply),
  }));
}

export function describeExchange({ name, args, reply }: Exchange): Mapping {
  const described = { name, args: args.map(textOf), response: valueOfReply(reply) };
  // `responsebytes` is not enumerable, so that paths find it but dumps and reports leave it out.
  return Object.defineProperty(described, 'responsebytes', { get: () => bytesOfReply(reply) });
}

function readResponse(response: Value, command?: Command & Pick<Exchange, 'queued'>): Value {
  if (!Array.isArray(response)) {
    const parsed = typeof response === 'string' ? parseJson(response) : undefined;
    return isCollection(parsed) ? parsed : response;
  }
  const fields = command && fieldsIn(response, command);
  if (fields) return embeddingJson(mappingOf(fields));
  return response.map((item, index) => readResponse(item, command?.queued?.[index]));
}

function fieldsIn(response: readonly Value[], { name, args }: Command): [string, Value][] | undefined {
  const [first = '', ...others] = args.map(textOf);
  if (/^hmget$/i.test(name)) return others.map((field, index) => [field, response[index] ?? null]);
  const isFlatMapping = /^hgetall$/i.test(name) || /^config get$/i.test(`${name} ${first}`);
  return isFlatMapping ? pairsIn(response).map(([field, value]) => [toText(field), value]) : undefined;
}
