import { expect, test } from 'vitest';
import { connectTo } from '../support/database.js';
import { usePostgres } from '../support/postgres.js';
import { ALL, sampleApplication } from '../support/sample-application.js';
import { freezeOwner } from './frozen-owner.js';

const postgres = usePostgres();

test.each(['before-commit:3', 'after-commit:3'])(
  'an owner frozen at %s loses its session, and commits nothing more',
  async (fault) => {
    const url = await postgres.newDatabase();
    const owner = await freezeOwner(sampleApplication().folder, ['load', '-p', `url=${url}`], fault, {
      elsewhere: true,
    });
    await owner.replace();
    await owner.wake();
    expect((await connectTo(url).query('SELECT n FROM ledger ORDER BY n')).map(({ n }) => n)).toEqual(ALL);
  },
);
