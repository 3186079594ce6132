import { race } from '../fees/race.mjs';

export const target = 2;
export const compares = 'CSV, transform, CSV: 2 million rows';
export const peer = 'Spring Batch';

export const measure = (options) =>
  race(options, {
    from: 'file',
    to: 'file',
    rows: options.quick ? 1_000_000 : 2_000_000,
    chunk: 1000,
    warmUpRows: 500_000,
  });
