import type { ArtifactFactory, ItemReader, ItemWriter } from '../job/artifacts.js';

/** Reads `items`, and resumes from any checkpoint. An `Error` in the list is thrown in its place, as a bad record is. */
export function listReader<Item>(items: readonly (Item | Error)[]): ArtifactFactory<ItemReader<Item, number>> {
  return () => {
    let next = 0;
    return {
      open(checkpoint) {
        next = checkpoint ?? 0;
      },
      readItem() {
        if (next >= items.length) return null;
        const item = items[next++] as Item | Error;
        if (item instanceof Error) throw item;
        return item;
      },
      checkpointInfo: () => next,
    };
  };
}

export interface CollectingWriter<Item> extends ArtifactFactory<ItemWriter<Item, number>> {
  /** What a file would hold now: a retry or restart cuts it back to the checkpoint. Partitions follow in order. */
  readonly items: Item[];
}

/** A writer that keeps its items in memory. Use one for each step. */
export function collectingWriter<Item = unknown>(): CollectingWriter<Item> {
  const parts: Item[][] = [];
  const factory: ArtifactFactory<ItemWriter<Item, number>> = ({ step }) => {
    const index = step.partition?.index ?? 0;
    const part = parts[index] ?? [];
    let kept = 0;
    return {
      open(checkpoint) {
        parts[index] = part;
        parts.length = step.partition?.count ?? 1;
        kept = checkpoint ?? 0;
        part.length = kept;
      },
      writeItems(items) {
        for (const item of items) part.push(item);
      },
      checkpointInfo() {
        kept = part.length;
        return kept;
      },
      close() {
        part.length = kept;
      },
    };
  };
  return Object.defineProperty(factory, 'items', { get: () => parts.flat() }) as CollectingWriter<Item>;
}
