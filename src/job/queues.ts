import type { Properties } from './context.js';

/** What the built-in streams need from their surroundings to use IBM MQ. */
export interface QueueSite {
  /** How a server reaches the application's queue manager, under the names of the streams' properties. */
  readonly connection?: Properties;
  /** The queues that a request may lead to. A `*` at the end stands for any rest. */
  readonly granted: readonly string[];
  /** Nothing may then leave a queue. */
  readonly isDryRun: boolean;
  /** A wait for the queue manager does not count against the chunk's timeout. */
  unwatched(wait: () => Promise<void>): Promise<void>;
}
