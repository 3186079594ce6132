// Skip-record and retry-step, which xJCL sets with properties.
import { xjclMessages } from '../../messages/catalogue/xjcl.js';
import { didYouMean } from '../../messages/near-name.js';
import type { Tolerance } from '../grid/model.js';
import { literal } from '../substitution.js';
import type { Props, Values } from './values.js';

export const SKIP = 'com.ibm.batch.bds.skip.';
export const RETRY = 'com.ibm.batch.step.retry.';
export const RETRY_DELAY = `${RETRY}delay.time`;

const FILTER = /^(include|exclude)\.exception\.class(\.\w+)?$/;
const ANY_ERROR = 'java.lang.Throwable';

/** Undefined unless the count is above 0. */
export function toleranceIn(props: Props, prefix: typeof SKIP | typeof RETRY, values: Values): Tolerance | undefined {
  const count = props.get(`${prefix}count`);
  const known = [`${prefix}count`, ...(prefix === RETRY ? [RETRY_DELAY] : [])];
  const lists = { include: [] as string[], exclude: [] as string[] };
  for (const [name, value] of props) {
    if (known.includes(name) || !/^com\.ibm\.batch\.(bds|step)\./.test(name)) continue;
    const [, list] = (name.startsWith(prefix) && FILTER.exec(name.slice(prefix.length))) || [];
    if (list !== 'include' && list !== 'exclude') {
      const near = didYouMean(name, [
        ...known,
        `${prefix}include.exception.class.1`,
        `${prefix}exclude.exception.class.1`,
      ]);
      values.report(xjclMessages.unknownControl(name, near), value);
      continue;
    }
    const other = lists[list === 'include' ? 'exclude' : 'include'];
    if (other.length > 0 && lists[list].length === 0) values.report(xjclMessages.bothFilters(prefix), value);
    if (!count && other.length + lists[list].length === 0)
      values.report(xjclMessages.filterWithoutCount(prefix), value);
    lists[list].push(value.isOpen ? value.template : literal(values.filled(value)));
  }
  const limit = values.integer(count);
  if (!limit) return undefined;
  return { limit, errors: { include: lists.include.length > 0 ? lists.include : [ANY_ERROR], exclude: lists.exclude } };
}
