// The tables of queues, topics and events. Times are milliseconds on the database's clock.
import type { Generated } from 'kysely';

/** A queue, or a subscription, which is a queue that gets a copy of each publication that it matches. */
export interface MessageQueueTable {
  QUEUEID: Generated<number>;
  QUEUENAME: string;
  TOPIC: string | null;
  SELECTOR: Buffer | null;
  /** Set for a subscription that is not durable, whose receiver renews it. */
  EXPIRES: number | null;
}

export interface QueuedMessageTable {
  MESSAGEID: Generated<number>;
  FK_QUEUEID: number;
  /** 9 less the priority, so that one rising index gives the order of delivery. */
  PRECEDENCE: number;
  TOPIC: string | null;
  /** JSON of the properties and the correlation id. */
  HEADERS: Buffer;
  CONTENT: Buffer;
  EXPIRES: number | null;
  DELIVERIES: number;
  /** 0 while no receiver has it. */
  HELDUNTIL: number;
}

export interface MessageSchema {
  MESSAGEQUEUE: MessageQueueTable;
  QUEUEDMESSAGE: QueuedMessageTable;
  EVENTOUTBOX: { EVENTID: Generated<number>; CONTENT: Buffer };
  /** Which server relays events, and which serves each durable subscription. */
  EVENTTURN: { TASK: string; HOLDER: string; EXPIRES: number };
  /** Its `TASK` is that of its turn. */
  DURABLESUBSCRIPTION: { TASK: string; SUBSCRIPTIONNAME: string; BROKER: string; TOPIC: string; REMOVAL: number };
  /** The part that a log of an execution with events is filling. */
  OPENLOGPART: { FK_JOBEXECID: number; FOLDER: string; PARTNUM: number; FIRSTBLOCKID: number; THREAD: Buffer };
}
