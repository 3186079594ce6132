// An execution has events once a server that publishes them has created or taken it. From then on, every process that
// changes it writes them, whatever its own configuration is.
import type { Tables } from '../schema.js';

const roots = new WeakMap<object, string>();

/** Tables and their transactions share this. */
const keyOf = (tables: Tables) => tables.getExecutor().adapter;

/** Gives events to each execution that is created, consumed or started through `tables`. */
export function publishUnder(tables: Tables, topicRoot: string): void {
  roots.set(keyOf(tables), topicRoot);
}

/** What an execution that this process takes on must be set to. Empty if it publishes no events. */
export function topicRootColumn(tables: Tables): { readonly TOPICROOT?: string } {
  const TOPICROOT = roots.get(keyOf(tables));
  return TOPICROOT === undefined ? {} : { TOPICROOT };
}
