import { expect, it } from 'vitest';
import { subscribe } from '../../src/job/events.js';
import { faultInSubscribers } from '../../src/servant/check-subscribers.js';

const on = (names, options = {}) => subscribe(names, () => {}, options);

it('takes a subscriber with every option', () => {
  const options = { onEachServer: true, attempts: 1, retrySeconds: 0.5, timeoutSeconds: undefined };
  expect(faultInSubscribers({ 'page-operator': on('execution/failed', options) })).toBeUndefined();
});

it.each([
  [[on('execution/failed')], 'must give each one a name'],
  [{ 'a/b': on('execution/failed') }, 'needs a name'],
  [{ alert() {} }, 'is not the result of subscribe'],
  [{ alert: null }, 'is not the result of subscribe'],
  [{ alert: on([]) }, 'names no event'],
  [{ alert: on('execution/faild') }, 'Did you mean "execution/failed"?'],
  [{ alert: on('execution/failed', { attempt: 3 }) }, 'Did you mean "attempts"?'],
  [{ alert: on('execution/failed', { attempts: 0 }) }, 'a whole number from 1'],
  [{ alert: on('execution/failed', { timeoutSeconds: Infinity }) }, 'up to 86400'],
])('refuses %j: %s', (subscribers, fault) => {
  expect(faultInSubscribers(subscribers)).toContain(fault);
});
