import { expect, test } from 'vitest';
import { checkReaderRestart, checkWriterRestart } from '../../src/testing/index.js';

const letters = ['a', 'b', 'c', 'd'];

function reader({ open = (saved, _now) => saved ?? 0, save = (next, _start) => next } = {}) {
  return () => {
    let [next, start] = [0, 0];
    return {
      open(saved) {
        start = next = open(saved, next);
      },
      readItem: async () => letters[next++] ?? null,
      checkpointInfo: () => save(next, start),
    };
  };
}

test('a reader that resumes correctly passes', async () => {
  await expect(checkReaderRestart(reader())).resolves.toBeUndefined();
});

test.each([
  [
    'ignores its checkpoint',
    { open: () => 0 },
    'Restarted after item 1, item 2 is "a", but in an uninterrupted run it is "b"',
  ],
  ['saves the end of its page', { save: (next) => next + (next % 2) }, 'item 2 is "c"'],
  [
    'does not go back after a rollback',
    { open: (saved, now) => saved ?? now },
    'Reopened with no checkpoint, having read on',
  ],
  ['counts from where it resumed', { save: (next, start) => next - start }, 'after item 1, and again one item later'],
  [
    'saves what cannot be stored',
    { save: (next) => new URL(`a:${next}`), open: (saved) => (saved ? saved.pathname.length : 0) },
    'it failed with TypeError',
  ],
])('a reader that %s is told where', async (_, faults, message) => {
  await expect(checkReaderRestart(reader(faults))).rejects.toThrow(message);
});

test('an endless reader meets a limit', async () => {
  await expect(checkReaderRestart(() => ({ readItem: () => 1 }))).rejects.toThrow('at most 2000 items');
});

function checkWriter({ cutsBack = true, reopensAfterClose = true }) {
  let written = '';
  const factory = ({ step }) => ({
    open(length) {
      const isSealed = written.endsWith('.') && !reopensAfterClose;
      if (length === null || (cutsBack && !isSealed)) written = written.slice(0, length ?? 0);
    },
    writeItems(items) {
      written += items.join('');
    },
    checkpointInfo: () => written.length,
    close() {
      if (step.batchStatus === 'COMPLETED') written += '.';
    },
  });
  return checkWriterRestart(factory, { items: letters, output: () => written });
}

test('a writer that cuts back passes, and one that does not is told where', async () => {
  await expect(checkWriter({})).resolves.toBeUndefined();
  await expect(checkWriter({ cutsBack: false })).rejects.toThrow(
    'Restarted after item 1, having written on, the output, from index 3, is "bcd."',
  );
  await expect(checkWriter({ reopensAfterClose: false })).rejects.toThrow('Restarted after a successful close');
});
