// What two answers must have in common: all but times, addresses, and what a race decides.

const DATE = /\d{4}\/\d\d\/\d\d \d\d:\d\d:\d\d\.\d{3} [+-]\d{4}/g;
/** The link in Liberty's root lacks a slash. */
const ORIGIN = /https:\/\/?[^/\s]+/g;

/** Liberty numbers partitions in the order in which their threads begin, and the rest are each server's own words. */
const ANY_VALUE = ['stepExecutionId', 'serverId', 'logpath', 'message'];
/** Java keeps these in hash maps. */
const ANY_ORDER = ['jobParameters', 'metrics'];

export const likenessOfText = (text: string) => text.replace(DATE, '<date>').replace(ORIGIN, '<server>');

/** An object becomes its entries, so that their order counts. Of a job that is `underWay`, only the types do. */
export function likeness(value: unknown, underWay = false, name = ''): unknown {
  if (Array.isArray(value))
    return underWay && name === 'stepExecutions' ? [] : value.map((item) => likeness(item, underWay));
  if (value instanceof Object) {
    const entries = Object.entries(value).map(([key, item]) => [key, likeness(item, underWay, key)] as const);
    if (ANY_ORDER.includes(name)) entries.sort();
    return { keys: entries.map(([key]) => key).join(), ...Object.fromEntries(entries) };
  }
  if (ANY_VALUE.includes(name) || (underWay && /Stat|Time|jobName|restUrl/.test(name))) return typeof value;
  return typeof value === 'string' ? likenessOfText(value) : value;
}
