// A step that forbids messages may hold only because its pattern could not see one.
import { toText } from '../../src/values/text.ts';
import { isMapping, keysOf, type Mapping, type Value } from '../../src/values/value.ts';
import { withheldAt } from '../../src/values/withheld.ts';
import type { Listener } from '../shared/events/listener.ts';
import type { Mailbox } from '../shared/events/mailbox.ts';
import { type Message, summarize } from '../shared/events/message.ts';
import { mayCover } from '../shared/events/topics.ts';
import { bendTowards, blur } from './bend.ts';
import { liftInnerMappings, looksInWrongPlace } from './misplaced.ts';
import { compareMessage } from './pattern.ts';

/** The wildcards of Redis, RabbitMQ and MQTT. */
const WILDCARD = /\*|(?:^|[./])[#+](?:[./]|$)/;
const NO_WILDCARDS = 'a pattern knows no wildcards; write {$regexp: …}';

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
  const reason = WILDCARD.test(topic) ? NO_WILDCARDS : `the listener gets only those of ${topics.join(', ')}`;
  return `no message can have the topic "${topic}", since ${reason}`;
}

/** Tells of a message that came and was probably meant. The more telling kinds of miss are looked for first. */
export function findNearMiss({ messages, lastTaken }: Mailbox, pattern: Value | undefined): string | undefined {
  if (!isMapping(pattern)) return undefined;
  const known = [lastTaken, ...messages].map((message) => message?.data.json);
  const hasJsonCome = known.some((json) => json !== undefined);
  const mayBeMisplaced = looksInWrongPlace(pattern.json, known);
  const describers = [
    (message: Message) => describeOtherForm(pattern, message),
    (message: Message) => describeOtherTopic(pattern, message),
    (message: Message) => mayBeMisplaced && describeOtherPlace(pattern, message),
    (message: Message) => describeUnreadJson(pattern, message, hasJsonCome),
  ];
  for (const describe of describers) {
    for (const message of messages) {
      const miss = describe(message);
      if (miss) return `a message came ${miss}`;
    }
  }
  return undefined;
}

function describeOtherForm(pattern: Mapping, message: Message): string | undefined {
  if (!matchesOnceBent(pattern, message)) return undefined;
  const [difference] = compareMessage(pattern, message);
  return `that differs only in a type or in the spelling of a key: ${difference}`;
}

function describeOtherTopic({ topic: wanted, ...besideTopic }: Mapping, message: Message): string | undefined {
  if (typeof wanted !== 'string') return undefined;
  const topic = toText(message.data.topic);
  const isSpeltOtherwise = blur(wanted) === blur(topic);
  if (!isSpeltOtherwise && !mayCover(wanted, topic, WILDCARD)) return undefined;
  if (!matchesOnceBent(besideTopic, message)) return undefined;
  if (isSpeltOtherwise) return `that differs only in the spelling of its topic: expected "${wanted}", got "${topic}"`;
  return `with the topic "${topic}", which is not "${wanted}", since ${NO_WILDCARDS}`;
}

function describeOtherPlace({ json: wanted = null, ...besideJson }: Mapping, message: Message): string | undefined {
  if (!matchesOnceBent(besideJson, message)) return undefined;
  for (const { path, json } of liftInnerMappings(message.data.json ?? null, wanted)) {
    const isThere = matchesOnceBent({ json: wanted }, { data: { json } });
    if (isThere) return `that has what the pattern forbids, but under ${path}`;
  }
  return undefined;
}

function describeUnreadJson(
  { json, ...besideJson }: Mapping,
  message: Message,
  hasJsonCome: boolean,
): string | undefined {
  const flaw = json === undefined ? undefined : whyJsonIsUnread(message, hasJsonCome);
  if (!flaw || compareMessage(besideJson, message).length > 0) return undefined;
  return `${flaw}, so the pattern could not see into it: ${summarize(message)}`;
}

/** Beside messages in JSON, those in another form are taken to be about something else. */
function whyJsonIsUnread({ data }: Message, hasJsonCome: boolean): string | undefined {
  const withheld = withheldAt(data, 'json');
  if (withheld?.isBrokenJson) return 'whose JSON is broken';
  if (!withheld || hasJsonCome) return undefined;
  const text = toText(data.text);
  if (withheldAt(data, 'text') || text.includes('\0')) return 'that is binary';
  return /\{\s*"/.test(text) ? 'that has other text around its JSON' : undefined;
}

function matchesOnceBent(pattern: Mapping, { data }: Pick<Message, 'data'>): boolean {
  const bent = bendTowards({ ...data, bytes: data.bytes ?? null }, pattern);
  return isMapping(bent) && compareMessage(pattern, { data: bent }).length === 0;
}
