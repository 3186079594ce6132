// Readers, processors and writers. Unless said otherwise, an item is its own index.
import { setTimeout } from 'node:timers/promises';
import { failIf, MyChildException, MyGrandchildException, MyParentException, note, numbers } from './support.ts';

/** Gives 0 to `size` - 1. `beforeItem` may throw, and the reader has then moved past that item. */
function countingReader(context, size: number, beforeItem = (_index: number): unknown => undefined) {
  let next = 0;
  return {
    open(checkpoint) {
      note(context, 'reader.open', checkpoint);
      next = checkpoint ?? 0;
    },
    async readItem() {
      if (next >= size) return null;
      const index = next++;
      await beforeItem(index);
      return index;
    },
    checkpointInfo: () => next,
    close: () => note(context, 'reader.close'),
  };
}

/** Only the persistent user data tells a restart from a first run: the parameters may be the same. */
const isFirstRun = ({ step }) => step.persistentUserData.run === 1;

function failOnceReader(context) {
  const { properties } = context;
  return countingReader(context, Number(properties['app.arraysize']), async (index) => {
    if (isFirstRun(context) && index + 1 === Number(properties['readrecord.fail']))
      throw new Error(`No item ${index}.`);
    if (properties['app.sleeptime']) await setTimeout(Number(properties['app.sleeptime']));
  });
}

function runCountingWriter(context, check = (_items: number[]): unknown => undefined) {
  return {
    open() {
      context.step.persistentUserData = { run: (context.step.persistentUserData?.run ?? 0) + 1 };
    },
    writeItems(items) {
      check(items);
      note(context, 'write', items);
    },
  };
}

const writePoints = (context, prefix = '') =>
  numbers(context.properties[`${prefix}${isFirstRun(context) ? '' : 'next.'}writepoints`]);

/** Throws each of `errors` in turn at the indexes in `readrecord.fail`, and the last one from then on. */
const throwingReader = (errors) => (context) => {
  const failAt = numbers(context.properties['readrecord.fail']);
  return countingReader(context, Number(context.properties['app.arraysize']), (index) => {
    if (failAt.includes(index)) throw new (errors[failAt.indexOf(index)] ?? errors.at(-1))(`No item ${index}.`);
  });
};

const passThrough = () => ({ processItem: (item) => item });
const plainWriter = (context) => ({ writeItems: (items) => note(context, 'write', items) });

function failAtNumber({ properties }, stage: string, items: number[]) {
  if (items.includes(Number(properties[`forced.fail.count.${stage}`]))) throw new MyParentException(`Cannot ${stage}.`);
}

export const chunkArtifacts = {
  doSomethingArrayItemReaderImpl: failOnceReader,
  doSomethingSimpleTimeArrayReader: failOnceReader,
  doSomethingSimpleTimeArrayWriter: (context) => runCountingWriter(context),
  doSomethingArrayItemProcessorImpl: ({ properties }) => ({
    processItem: (item) => (item === Number(properties['app.processFilterItem']) ? null : item),
  }),
  doSomethingSimpleArrayWriter(context) {
    let writes = 0;
    return runCountingWriter(context, ([first]) => {
      const expected = writePoints(context, 'app.')[writes++];
      if (first !== expected) throw new Error(`A write began at ${first}, not at ${expected}.`);
    });
  },
  defaultValueArrayWriter: (context) =>
    runCountingWriter(context, (items) => {
      context.job.exitStatus = `buffer size = ${items.length}`;
    }),
  myCustomCheckpointAlgorithm(context) {
    let reads = 0;
    return {
      isReadyToCheckpoint() {
        const points = writePoints(context);
        return points.includes(points[0] + ++reads);
      },
    };
  },

  doSomethingItemReaderImpl: (context) =>
    countingReader(context, 9, () => failIf(context.properties['fail.immediate'])),
  doSomethingItemProcessorImpl: passThrough,
  doSomethingItemWriterImpl: plainWriter,
  artifactInstanceTestReader: (context) => countingReader(context, 1),
  artifactInstanceTestWriter: plainWriter,

  nullChkPtInfoReader: (context) => ({ ...countingReader(context, 25), checkpointInfo: () => null }),
  nullChkPtInfoWriter: (context) => ({
    ...plainWriter(context),
    open: (checkpoint) => note(context, 'writer.open', checkpoint),
    checkpointInfo: () => null,
  }),

  skipReader: throwingReader([MyParentException, MyChildException]),
  skipReaderMultipleExceptions: throwingReader([MyParentException, MyGrandchildException, MyChildException]),
  skipProcessor({ properties }) {
    let calls = 0;
    return {
      processItem(item) {
        if (numbers(properties['processrecord.fail']).includes(calls++)) throw new MyParentException('Cannot process.');
        return item;
      },
    };
  },
  skipWriter(context) {
    let calls = 0;
    return {
      writeItems(items) {
        if ([2, 5, 8].includes(calls++) && context.properties['writerecord.fail'])
          throw new MyParentException('No room.');
        note(context, 'write', items);
      },
    };
  },

  listenerOnErrorReader: (context) =>
    countingReader(context, 30, () => failIf(context.properties['read.fail.immediate'])),
  listenerOnErrorProcessor: ({ properties }) => ({
    processItem: (item) => failIf(properties['process.fail.immediate']) ?? item,
  }),
  listenerOnErrorWriter: ({ properties }) => ({ writeItems: () => failIf(properties['write.fail.immediate']) }),

  'ListenerOnErrorArtifacts.R': (context) => countingReader(context, 10),
  'ListenerOnErrorArtifacts.P': ({ properties }) => ({
    processItem(item) {
      if (item === 8) failIf(properties['process.fail']);
      return item * 2;
    },
  }),
  'ListenerOnErrorArtifacts.W': ({ properties }) => ({
    writeItems: (items) => items.includes(16) && failIf(properties['write.fail']),
  }),

  // The first step fills a table, held in the job's transient data, with the numbers from 1. The second copies it.
  retryInitReader: (context) => countingReader(context, 1),
  retryInitProcessor: ({ properties }) => ({
    processItem: () => Array.from({ length: Number(properties['init.numbers.quantity']) }, (_, index) => index + 1),
  }),
  retryInitWriter: ({ job }) => ({
    writeItems([table]) {
      job.transientUserData = table;
    },
  }),
  retryReader(context) {
    const table = context.job.transientUserData;
    const positions = countingReader(context, table.length, (index) => failAtNumber(context, 'read', [table[index]]));
    return { ...positions, readItem: async () => table[await positions.readItem()] ?? null };
  },
  retryProcessor: (context) => ({ processItem: (item) => failAtNumber(context, 'process', [item]) ?? item }),
  /** Its checkpoint is the copy itself, so the copy commits and rolls back with the chunk. */
  retryWriter(context) {
    let copy = [];
    return {
      open(checkpoint) {
        copy = checkpoint ?? [];
      },
      writeItems(items) {
        note(context, 'write', items);
        failAtNumber(context, 'write', items);
        copy.push(...items);
      },
      checkpointInfo: () => copy,
      close: () => note(context, 'copy', copy),
    };
  },
};
