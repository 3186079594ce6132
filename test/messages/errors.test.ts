import { expect, test } from 'vitest';
import { errorMessage } from '../../src/engine/failure.js';
import * as zbatch from '../../src/index.js';
import { messageOf } from '../../src/messages/errors.js';
import * as records from '../../src/records/index.js';
import { collectingWriter, listReader, runStep } from '../../src/testing/index.js';

const { BadRecordError, BatchError, FileError, SqlError, step } = zbatch;

test('every exported error class takes plain text', () => {
  const classes = Object.values({ ...zbatch, ...records }).filter((value) => value.prototype instanceof Error);
  expect(classes.length).toBeGreaterThan(15);
  for (const ErrorClass of classes) {
    const error = new ErrorClass('Account is closed');
    expect([error.message, errorMessage(error)]).toEqual([
      'Account is closed',
      `${ErrorClass.name}: Account is closed`,
    ]);
    if (error instanceof BatchError) expect(messageOf(error)).toEqual({ id: 'ZBT3030E', text: 'Account is closed' });
  }
  expect([new BadRecordError().message, new BadRecordError(new RangeError('no')).message]).toEqual([
    '',
    'RangeError: no',
  ]);
});

test("an application's error is skipped only if its class blames a record", async () => {
  class Closed extends BadRecordError {}
  const reading = (...items) =>
    runStep(step('s').read(listReader(items)).write(collectingWriter()).itemCount(1).skip(Error));

  const { rejects, failure } = await reading(
    new Closed('7'),
    new SqlError('twice', '23505'),
    3,
    new FileError('no tape'),
  );

  expect([rejects.map(({ cause }) => cause), failure]).toEqual([
    ['Closed: 7', 'SqlError: twice'],
    expect.stringMatching(/^FileError: no tape/),
  ]);
  expect((await reading(new SqlError('down'))).batchStatus).toBe('FAILED');
});
