import { race } from '../fees/race.mjs';

export const target = 2;
export const compares = 'PostgreSQL, transform, CSV: 2 million rows';
export const peer = 'Spring Batch';

export const measure = (options) =>
  race(options, {
    from: 'table',
    to: 'file',
    rows: options.quick ? 500_000 : 2_000_000,
    chunk: 1000,
    warmUpRows: 300_000,
  });
