// A step that forbids messages may hold only because its pattern could not see one.
import { toText } from '../../src/values/text.ts';
import { isMapping, keysOf, type Mapping, type Value } from '../../src/values/value.ts';
import { withheldAt } from '../../src/values/withheld.ts';
import type { Listener } from '../shared/events/listener.ts';
import type { Mailbox } from '../shared/events/mailbox.ts';
import { type Message, summarize } from '../shared/events/message.ts';
import { bendTowards } from './bend.ts';
import { compareMessage } from './pattern.ts';

/** Says why no message of this listener can ever match, if that is known. */
export function whyNoneCanMatch({ source, subscription }: Listener, pattern: Value | undefined): string | undefined {
  if (!isMapping(pattern)) return undefined;
  const { topic, headers } = pattern;
  if (!source.hasHeaders && isMapping(headers) && keysOf(headers).length > 0) {
    const isImpossible = compareMessage({ headers }, { data: { headers: {} } }).length > 0;
    if (isImpossible) return `no message can match, since those of ${source.title} have no headers`;
  }
  const { topics, coversTopic = (own, other) => own === other } = subscription;
  if (typeof topic !== 'string' || !topics || topics.some((own) => coversTopic(own, topic))) return undefined;
  return `no message can have the topic "${topic}", since the listener gets only those of ${topics.join(', ')}`;
}

/** Tells of a message that came and was probably meant. */
export function findNearMiss({ messages, lastTaken }: Mailbox, pattern: Value | undefined): string | undefined {
  if (!isMapping(pattern)) return undefined;
  const { json, ...besideJson } = pattern;
  const hasJsonCome = [lastTaken, ...messages].some((message) => message?.data.json !== undefined);
  for (const message of messages) {
    const flaw = json === undefined ? undefined : describeUnreadJson(message, hasJsonCome);
    if (flaw && compareMessage(besideJson, message).length === 0) {
      return `a message came ${flaw}, so the pattern could not see into it: ${summarize(message)}`;
    }
    if (matchesOnceBent(pattern, message)) {
      const [difference] = compareMessage(pattern, message);
      return `a message came that differs only in a type or in the spelling of a key: ${difference}`;
    }
  }
  return undefined;
}

/** Beside messages in JSON, those in another form are taken to be about something else. */
function describeUnreadJson({ data }: Message, hasJsonCome: boolean): string | undefined {
  const withheld = withheldAt(data, 'json');
  if (withheld?.isBrokenJson) return 'whose JSON is broken';
  if (!withheld || hasJsonCome) return undefined;
  const text = toText(data.text);
  if (withheldAt(data, 'text') || text.includes('\0')) return 'that is binary';
  return /\{\s*"/.test(text) ? 'that has other text around its JSON' : undefined;
}

function matchesOnceBent(pattern: Mapping, { data }: Message): boolean {
  const bent = bendTowards({ ...data, bytes: data.bytes ?? null }, pattern);
  return isMapping(bent) && compareMessage(pattern, { data: bent }).length === 0;
}
