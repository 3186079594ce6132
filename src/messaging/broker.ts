/** A whole number is sent as a JMS int where it fits one, and a bigint always as a long. */
export type PropertyValue = string | number | bigint | boolean;

export interface BrokerMessage {
  readonly body: string;
  /** What selectors see. */
  readonly properties: Readonly<Record<string, PropertyValue>>;
  readonly correlationId?: string;
  /** From 0 to 9, and higher goes first. The default is 4. */
  readonly priority?: number;
  /** Dropped if nobody has taken it by then. */
  readonly expiresInMs?: number;
}

export interface Publication extends BrokerMessage {
  readonly topic: string;
}

/** A message that stays the broker's until it is acknowledged. If its receiver dies, it is delivered again. */
export interface Delivery extends BrokerMessage {
  /** Set for a publication. */
  readonly topic?: string;
  /** 1 the first time. */
  readonly deliveryCount: number;
  acknowledge(): Promise<void>;
  /** Gives it back. One that is given back too often is moved to the back-out queue. */
  reject(): Promise<void>;
}

export type Source = { readonly selector?: string } & (
  | { readonly queue: string }
  | {
      /** `#` stands for any number of levels and `+` for one. */
      readonly topic: string;
      /** Keeps what is published while nobody listens. */
      readonly durableName?: string;
    }
);

export interface Receiver {
  /** Waits, through any loss of connection, until there is a message or `signal` is aborted. One at a time. */
  next(signal: AbortSignal): Promise<Delivery | undefined>;
  close(): Promise<void>;
}

/** Queues and topics. Messages are persistent. A send that fails throws, and the next one connects again. */
export interface Broker {
  /** The same on each server that uses it. */
  readonly name: string;
  send(queue: string, message: BrokerMessage): Promise<void>;
  /** In order, and all or none. */
  publish(publications: readonly Publication[]): Promise<void>;
  /** A subscription is in place when this resolves. It throws if the broker cannot be reached or the selector is wrong. */
  receiver(source: Source): Promise<Receiver>;
  /** Removes a durable subscription that has no receiver, with all that it holds. It need not exist. */
  unsubscribe(durableName: string): Promise<void>;
  close(): Promise<void>;
}
