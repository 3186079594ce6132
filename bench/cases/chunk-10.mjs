import { race } from '../fees/race.mjs';

export const target = 2;
export const compares = 'CSV, transform, PostgreSQL: 100,000 rows in chunks of 10';
export const peer = 'Spring Batch';

export const measure = (options) =>
  race(options, { from: 'file', to: 'table', rows: options.quick ? 30_000 : 100_000, chunk: 10, warmUpRows: 30_000 });
