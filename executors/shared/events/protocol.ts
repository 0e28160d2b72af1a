// All that a protocol needs to know of listeners: it delivers messages, and says when its connection is lost.
import type { Conversation } from '../conversation.ts';
import type { Delivery, ProtocolField } from './message.ts';

export interface Source {
  /** What is listened to, for messages and the sequence diagram: `kafka orders`. It holds no credential. */
  readonly title: string;
  /** The fields that its messages may have beside the common ones. A pattern for any other is a mistake. */
  readonly fields?: readonly ProtocolField[];
  /** Without this, the `headers` of its messages are always empty. */
  readonly hasHeaders?: boolean;
  /** Connects. It resolves only once nothing that is sent from now on can be missed. */
  subscribe(feed: Feed): Promise<Subscription>;
}

export interface Feed {
  deliver(delivery: Delivery): void;
  /** Says that messages may be missed from now on. A protocol never reconnects, since that would hide a gap. */
  lose(reason: unknown): void;
  /** Fires when the listener is lost or closed, or its step is stopped. The protocol must then let go of its sockets. */
  readonly signal: AbortSignal;
  /** The same for a protocol that talks through a conversation: to end it is to lose the listener. */
  readonly conversation: Conversation;
}

export interface Subscription {
  /** All the topics that its messages can have, if they are known. */
  readonly topics?: readonly string[];
  /** For a protocol with wildcards: whether one of `topics` stands for the topic of a message. */
  readonly coversTopic?: (own: string, topic: string) => boolean;
  /** How many messages the server had kept from before the listener started, and which no step therefore sees. */
  countEarlier?(): number;
  /**
   * Makes a round trip, after which all that the server had for the listener is delivered. It is called before silence
   * is believed, since a dead server is silent too, and before a case gets its view of an outer listener.
   * It needs no time limit, and may be called by several cases at once.
   */
  confirm?(): Promise<unknown>;
  /** Says goodbye by the protocol. It gets one second, and then `signal` fires. */
  close?(): Promise<unknown>;
}
