import { createRequire } from 'node:module';

export interface Outcome {
  /** 0 for success, 1 for a warning and 2 for a failure. */
  readonly completion: number;
  readonly reason: number;
}

export interface Endpoint {
  readonly queueManager: string;
  /** `HOST(PORT)`, or a list of them. Left out in bindings mode. */
  readonly connectionName?: string;
  readonly channel?: string;
  readonly maxLength: number;
  readonly user?: string;
  readonly password?: string;
  readonly cipherSpec?: string;
  readonly keyRepository?: string;
  readonly peerName?: string;
  /** Tried first. */
  readonly preferred?: Endpoint;
}

/** The fields of an MQMD that zbatch uses. */
export interface Descriptor {
  readonly format: string;
  readonly encoding: number;
  readonly ccsid: number;
  readonly priority: number;
  readonly persistence: number;
  readonly expiry: number;
  readonly messageId: Buffer;
  readonly correlationId: Buffer;
}

/**
 * The MQI verbs, each with its arguments in one object. They block, and report a failure by their outcome.
 * `Connection` and `Handle` are whatever the binding uses for them.
 */
export interface Mqi<Connection = unknown, Handle = unknown> {
  connect(call: Endpoint): Outcome & { connection: Connection };
  disconnect(call: { connection: Connection }): Outcome;
  open(call: { connection: Connection; queue: string; selector?: string; options: number }): Outcome & {
    handle: Handle;
  };
  subscribe(call: {
    connection: Connection;
    topic: string;
    selector?: string;
    name?: string;
    options: number;
  }): Outcome & {
    handle: Handle;
    subscription: Handle;
  };
  close(call: { connection: Connection; handle: Handle; options: number }): Outcome;
  /** MQPUT1. */
  put(
    call: Descriptor & { connection: Connection; queue?: string; topic?: string; options: number; data: Buffer },
  ): Outcome;
  get(call: {
    connection: Connection;
    handle: Handle;
    options: number;
    waitMs: number;
    /** All zeros for any message. */
    messageId: Buffer;
    encoding: number;
    ccsid: number;
    buffer: Buffer;
  }): Outcome & Descriptor & { length: number; backoutCount: number };
  /** A queue's BOTHRESH and BOQNAME. */
  inquireBackout(call: { connection: Connection; handle: Handle }): Outcome & { threshold: number; queue: string };
  commit(call: { connection: Connection }): Outcome;
  backOut(call: { connection: Connection }): Outcome;
}

export function loadMqiAddon(): Mqi<number, number> {
  return createRequire(import.meta.url)('../../native/build/Release/mqi.node');
}
