import type { BatchEvent, SubscriberTerms } from '../../job/events.js';

export interface Mishap {
  readonly cause: string;
  /** No further attempt could do better. */
  readonly isHopeless?: boolean;
}

/** What a subscription gives its events to: one version of an application's subscriber, or the built-in monitor. */
export interface Handler {
  readonly terms: SubscriberTerms;
  /** Undefined for success. */
  attempt(event: BatchEvent, number: number): Promise<Mishap | undefined>;
  /** An attempt that is under way may finish. */
  retire(): void;
}
