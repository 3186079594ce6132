import { race } from '../fees/race.mjs';

export const target = 2;
export const compares = 'CSV, transform, PostgreSQL: 100,000 rows in chunks of 10';
export const peer = 'Spring Batch';

export function measure(options) {
  const rows = options.quick ? 30_000 : 100_000;
  return race(options, { from: 'file', to: 'table', rows, chunk: 10, warmUpRows: rows });
}
