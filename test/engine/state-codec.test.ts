import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeState, encodeState, revive, snapshot } from '../../src/engine/state-codec.js';
import { Decimal } from '../../src/records/decimal.js';

test('the types that JSON lacks come back as they were', () => {
  const state = {
    total: Decimal.from('1234567890123456789012345678.90'),
    key: 2n ** 70n,
    day: new Date('2024-02-29T00:00:00Z'),
    bytes: Buffer.from([0, 255]),
    seen: new Set(['a']),
    sums: new Map([['x', Decimal.from('0.10')]]),
    limit: Number.POSITIVE_INFINITY,
    lookalike: { $: 'decimal', v: '1' },
  };
  expect(decodeState(encodeState(state))).toEqual(state);
});

test('any JSON value comes back as it was', () => {
  fc.assert(
    fc.property(fc.jsonValue(), (value) => {
      expect(JSON.stringify(decodeState(encodeState(value)))).toBe(JSON.stringify(value));
    }),
    { seed: 1 },
  );
});

test('a snapshot does not follow later changes', () => {
  const state = { offsets: [1] };
  const saved = snapshot(state);
  state.offsets.push(2);
  expect(revive(saved)).toEqual({ offsets: [1] });
});

test('what cannot be saved is refused by name', () => {
  const cycle = { inner: {} };
  cycle.inner = cycle;
  expect(() => encodeState(cycle)).toThrow('contains itself');
  expect(() => encodeState({ next: () => 1 })).toThrow('a function');
  expect(() => encodeState({ count: Promise.resolve(1) })).toThrow('a promise');
});
