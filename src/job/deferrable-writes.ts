/**
 * The `writeItems` functions that need no answer to their inserts, so that those can travel with the commit. The mark
 * is on the function, since a user's wrapper may count on seeing the error.
 */
export const DEFERRABLE_WRITES = new WeakSet<object>();
