import { toText } from '../../src/values/text.ts';
import { entriesOf, isMapping, mappingOf, type Value } from '../../src/values/value.ts';
import { withheldAt } from '../../src/values/withheld.ts';
import type { Mailbox } from '../shared/events/mailbox.ts';
import { type Message, summarize } from '../shared/events/message.ts';
import { compareMessage } from './pattern.ts';

/** Says so if a step that forbids messages may hold only because its pattern could not see one. */
export function findNearMiss(mailbox: Mailbox, pattern: Value | undefined): string | undefined {
  if (!isMapping(pattern)) return undefined;
  const { json, ...besideJson } = pattern;
  const loosePattern = loosen(pattern);
  for (const message of mailbox.messages) {
    const isBroken = json !== undefined && withheldAt(message.data, 'json')?.isBrokenJson;
    if (isBroken && compareMessage(besideJson, message).length === 0) {
      return `a message came whose JSON is broken, so the pattern could not see into it: ${summarize(message)}`;
    }
    if (matchesLoosely(loosePattern, message)) {
      const [difference] = compareMessage(pattern, message);
      return `a message came that differs only in a type or in the letter case of a key: ${difference}`;
    }
  }
  return undefined;
}

function matchesLoosely(loosePattern: Value, { data }: Message): boolean {
  const loose = loosen(data);
  return isMapping(loose) && compareMessage(loosePattern, { data: loose }).length === 0;
}

/** Makes `7` equal to `"7"`, and `orderId` to `orderid`. Rules stay as they are. */
function loosen(value: Value): Value {
  if (Array.isArray(value)) return value.map(loosen);
  if (!isMapping(value)) return value === null ? null : toText(value);
  const entries = entriesOf(value).map(([key, inner]): [string, Value] =>
    key.startsWith('$') ? [key, inner] : [key.toLowerCase(), loosen(inner)],
  );
  return mappingOf(entries);
}
