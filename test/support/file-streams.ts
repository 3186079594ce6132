import { join } from 'node:path';
import { fileRangeMapper } from '../../src/streams/file-range-mapper.js';
import { artifactContext } from './context.js';
import { tempFolder } from './folders.js';
import { readAll, writeAll } from './stream-conformance.js';

export function inputFile(content: string | Uint8Array): string {
  return join(tempFolder({ input: content }), 'input');
}

/** The items of a file with this content, with the message of each bad record in its place. */
export async function readContent(factory, content: string | Uint8Array, properties = {}, logged = []) {
  const context = artifactContext({ path: inputFile(content), ...properties });
  const items = await readAll(factory, context).finally(() => logged.push(...context.logged));
  return items.map((item) => (item instanceof Error ? item.message : item));
}

/** The checkpoint after `count` items. */
export async function checkpointAfter(factory, properties, count: number) {
  const reader = factory(artifactContext(properties));
  await reader.open(null);
  for (let read = 0; read < count; read++) reader.readItem();
  const checkpoint = reader.checkpointInfo();
  reader.close();
  return checkpoint;
}

/** Matches an error that a job may not skip. */
export function fatal(text: string | RegExp) {
  return (error) => !error.blamesRecord && error.message.match(text) !== null;
}

export async function planFor(ref: string, properties, partitions: number, stored = null) {
  const step = { reader: { ref, properties, segments: {} } };
  return fileRangeMapper(artifactContext({ partitions: `${partitions}` }, { step })).mapPartitions(stored);
}

export function partitionContext(properties, plan, index: number) {
  const partition = { index, count: plan.partitions, plan: plan.partitionProperties?.[index] ?? {} };
  return artifactContext(properties, { step: { partition } });
}

/** Writes each share of items as a partition of its own, and gives their last checkpoints. */
export async function writeParts(factory, properties, shares) {
  const checkpoints = [];
  for (const [index, items] of shares.entries()) {
    checkpoints.push(
      await writeAll(factory, partitionContext(properties, { partitions: shares.length }, index), items),
    );
  }
  return checkpoints;
}
