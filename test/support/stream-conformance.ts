import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { checkReaderRestart, checkWriterRestart } from '../../src/testing/check-restart.js';
import { artifactContext } from './context.js';

/** Reads to the end. A bad record shows as its error. */
export async function readAll(factory, context, checkpoint = null) {
  const reader = await factory(context);
  await reader.open(checkpoint);
  const items = [];
  try {
    for (;;) {
      try {
        const item = await reader.readItem();
        if (item === null) return items;
        items.push(item);
      } catch (error) {
        if (!error.blamesRecord) throw error;
        items.push(error);
      }
    }
  } finally {
    await reader.close();
  }
}

/** Commits each chunk and completes. Gives the last checkpoint. */
export async function writeAll(factory, context, ...chunks) {
  const writer = await factory(context);
  await writer.open(null);
  for (const chunk of chunks) {
    await writer.writeItems(chunk);
    await writer.checkpointInfo?.();
  }
  const checkpoint = await writer.checkpointInfo?.();
  context.step.batchStatus = 'COMPLETED';
  await writer.close?.();
  return checkpoint;
}

const contextOf = ({ properties, context }) => artifactContext(properties, context);

/**
 * What every reader must do. `setUp` runs inside each test and gives `{ properties, context?, items }`, where `items`
 * are the three or more that the input holds.
 */
export function describeReader(name: string, factory, setUp) {
  describe(`${name} as a reader`, () => {
    test('gives every item in order', async () => {
      const input = await setUp();
      expect(await readAll(factory, contextOf(input))).toEqual(input.items);
    });

    test('resumes from every checkpoint', async () => {
      await expect(checkReaderRestart(factory, await setUp())).resolves.toBeUndefined();
    });

    test('keeps giving null at the end, and may be closed twice', async () => {
      const input = await setUp();
      const reader = await factory(contextOf(input));
      await reader.open(null);
      for (const _ of input.items) await reader.readItem();
      expect([await reader.readItem(), await reader.readItem()]).toEqual([null, null]);
      await reader.close();
      await reader.close();
    });

    test('tells each record apart, and never reports less progress', async () => {
      const input = await setUp();
      const reader = await factory(contextOf(input));
      await reader.open(null);
      const [records, copies, shares] = [[], [], []];
      while ((await reader.readItem()) !== null) {
        const record = reader.lastRecord();
        records.push(record);
        copies.push([record.position, Buffer.from(record.raw)]);
        shares.push(reader.progress?.() ?? 0);
      }
      await reader.close();
      expect(records.map(({ position, raw }) => [position, Buffer.from(raw)])).toEqual(copies);
      expect(new Set(records.map(({ position }) => position)).size).toBe(input.items.length);
      expect(shares).toEqual(shares.filter((share) => share >= 0 && share <= 1).sort((a, b) => a - b));
    });

    test('says the same of itself when it has read ahead', async () => {
      const input = await setUp();
      async function story(stopAfter: number, ahead: number, asksEachTime: boolean) {
        const reader = await factory(contextOf(input));
        await reader.open(null);
        // Its form is functions, which each opening makes anew.
        const record = () => ({ ...reader.lastRecord(), form: Object.keys(reader.lastRecord()?.form ?? {}) });
        const told = [await reader.readItem(), asksEachTime && record()];
        reader.readAhead?.(ahead);
        await nextTurn();
        for (let count = 0; count < stopAfter; count++) told.push(await reader.readItem(), asksEachTime && record());
        told.push(record(), await reader.checkpointInfo(), reader.progress?.(), await reader.readItem());
        await reader.close();
        return told;
      }
      for (const stopAfter of [0, 1, 2]) {
        for (const asks of [false, true]) {
          const plain = await story(stopAfter, 0, asks);
          expect([await story(stopAfter, 2, asks), await story(stopAfter, 99, asks)]).toEqual([plain, plain]);
        }
      }
    });

    test('refuses a misspelt property', async () => {
      const input = await setUp();
      const context = contextOf({ ...input, properties: { ...input.properties, pth: 'x' } });
      await expect(readAll(factory, context)).rejects.toThrow('has no property "pth"');
    });
  });
}

/**
 * What every writer must do. `setUp` runs inside each test and gives the options of `checkWriterRestart`, with
 * `expected`, the output for all items, and `badItem`, one that the writer refuses. A writer that relies on the step's
 * savepoint also gives `attempt(call)`, which undoes a call that throws.
 */
export function describeWriter(name: string, factory, setUp) {
  describe(`${name} as a writer`, () => {
    test.each(['in one chunk', 'one by one'])('writes every item %s', async (how) => {
      const output = await setUp();
      const chunks = how === 'in one chunk' ? [output.items] : output.items.map((item) => [item]);
      await writeAll(factory, contextOf(output), ...chunks);
      await output.commit?.();
      expect(await output.output()).toEqual(output.expected);
    });

    test('resumes from every checkpoint', async () => {
      await expect(checkWriterRestart(factory, await setUp())).resolves.toBeUndefined();
    });

    test('leaves nothing of a call that throws', async () => {
      const { items, badItem, attempt = (call) => call(), ...output } = await setUp();
      const context = contextOf(output);
      const writer = await factory(context);
      await writer.open(null);
      for (const item of items) {
        const failing = async () => attempt(() => writer.writeItems([item, badItem]));
        await expect(failing()).rejects.toMatchObject({ blamesRecord: true });
        await writer.writeItems([item]);
      }
      await writer.writeItems([]);
      await writer.checkpointInfo?.();
      await output.commit?.();
      context.step.batchStatus = 'COMPLETED';
      await writer.close?.();
      expect(await output.output()).toEqual(output.expected);
    });

    test('refuses a misspelt property', async () => {
      const output = await setUp();
      const context = contextOf({ ...output, properties: { ...output.properties, pth: 'x' } });
      await expect(writeAll(factory, context)).rejects.toThrow('has no property "pth"');
    });
  });
}
