import { EVENT_NAMES, isEventName, type SubscriberOptions } from '../job/events.js';
import { didYouMean } from '../messages/near-name.js';

type Rule = readonly [holds: (value: unknown) => boolean, expected: string];

const seconds = (most: number): Rule => [
  (value) => typeof value === 'number' && value > 0 && value <= most,
  `a number of seconds above 0 and up to ${most}`,
];

const OPTIONS: Readonly<Record<string, Rule>> = {
  onEachServer: [(value) => typeof value === 'boolean', 'true or false'],
  attempts: [(value) => Number.isInteger(value) && Number(value) > 0, 'a whole number from 1'],
  retrySeconds: seconds(60),
  timeoutSeconds: seconds(86_400),
} satisfies Record<keyof SubscriberOptions, Rule>;

/** Applications are not type-checked as they load, and a misspelt event would never be noticed. */
export function faultInSubscribers(subscribers: unknown): string | undefined {
  if (typeof subscribers !== 'object' || Array.isArray(subscribers)) return '"subscribers" must give each one a name';
  for (const [name, subscriber] of Object.entries(subscribers ?? {})) {
    const fault = /^\w[\w.-]{0,63}$/.test(name) ? faultIn(subscriber) : 'needs a name of up to 64 letters and digits';
    if (fault) return `subscribers["${name}"] ${fault}`.replace(/\.$/, '');
  }
  return undefined;
}

function faultIn(subscriber: unknown): string | undefined {
  const { on, handle, ...options }: Record<string, unknown> = Object(subscriber);
  if (!Array.isArray(on) || typeof handle !== 'function') return 'is not the result of subscribe(events, handler)';
  if (on.length === 0) return 'names no event';
  for (const name of on) {
    if (!isEventName(name)) return `names "${name}", which is not an event.${didYouMean(String(name), EVENT_NAMES)}`;
  }
  for (const [name, value] of Object.entries(options)) {
    const [holds, expected] = Object.hasOwn(OPTIONS, name) ? (OPTIONS[name] ?? []) : [];
    if (!holds) return `has "${name}", which is not an option.${didYouMean(name, Object.keys(OPTIONS))}`;
    if (value !== undefined && !holds(value)) return `has ${name}: ${String(value)}, which must be ${expected}`;
  }
  return undefined;
}
