import { expect, test } from 'vitest';
import { TABLES } from '../../src/repository/migrations/migrations.js';
import { CheckpointTables } from '../../src/repository/storage/checkpoint-tables.js';
import { outboxSuite } from '../server/events/outbox-suite.js';
import { connectTo } from '../support/database.js';
import { useDb2 } from '../support/db2.js';
import { testWithDerby } from '../support/derby.js';
import { recordStatements, step } from './repository-fixture.js';
import { repositorySuite } from './repository-suite.js';

const newUrl = useDb2();
const { statements } = recordStatements();

repositorySuite(newUrl);
outboxSuite(newUrl);

test("a data source's checkpoint tables keep a checkpoint and its rejects, behind a fence", async () => {
  const connection = connectTo(await newUrl());
  const tables = new CheckpointTables(connection, 'u'.repeat(36), step, 0);
  const checkpoint = { sequence: 1, stepExecutionId: 7 };
  const reject = { stepExecutionId: 7, recordNumber: 1, phase: 'read', position: 'line 1', raw: null, cause: '' };
  await tables.ensureExist();
  await tables.raiseFence(7);
  await connection.begin();
  await tables.commit(checkpoint, [reject]);
  expect([await tables.readSettled(), await tables.readRejects()]).toEqual([checkpoint, [reject]]);
  await tables.raiseFence(8);
  await connection.begin();
  await expect(tables.commit({ ...checkpoint, sequence: 2 }, [])).rejects.toThrow('ZBT6003E');
  await connection.rollback();
  await tables.dropRejectsThrough(1);
  await tables.remove();
  expect(await tables.read()).toBeUndefined();
});

// The broker's tables are checked beside its own tests.
testWithDerby(
  statements,
  [...TABLES.keys()].filter((name) => !/MESSAGE/.test(name)),
);
