/** Room for the largest job XML, escaped as JSON. */
export const MAX_BODY_BYTES = 8 * 2 ** 20;

export const DEFAULT_PAGE_SIZE = 50;
export const MAX_PAGE_SIZE = 10_000;

/** Values of one filter, and filters on job parameters, in one search. */
export const MAX_FILTER_VALUES = 100;
export const MAX_IDS = 1000;

export const MAX_WAIT_SECONDS = 300;

/** Requests that stay open. No one user can take them all. */
export const MAX_OPEN = {
  streams: { perUser: 50, perServer: 200 },
  waits: { perUser: 1000, perServer: 2000 },
} as const;

/** What an event stream holds back for a slow reader before it gives up. */
export const MAX_QUEUED_EVENT_BYTES = 4 * 2 ** 20;

/** Below the idle time at which proxies commonly drop a connection. */
export const HEARTBEAT_MS = 15_000;
