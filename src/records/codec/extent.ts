import { areaSpan, type Item, keyedItems, spanOf } from '../copybook/model.js';
import type { Plan } from './plan.js';

export type Fields = Readonly<Record<string, unknown>>;

/** The parts of its image that a record takes. */
export interface Extent {
  readonly runs: readonly (readonly [start: number, end: number])[];
  readonly length: number;
}

export function isGiven(view: Item, holder: Fields): boolean {
  return keyedItems(view).some(({ key }) => holder[key as string] != null);
}

/** `record` was decoded or has been encoded, so it has the layout's shape. */
export function extentOf(plan: Plan, record: Fields): Extent {
  const runs: [number, number][] = [];
  let runStart = 0;

  /** Each gives the end of what is used, in the image. `shift` is the distance from the first entry of all tables. */
  function endOfGroup(group: Item, holder: Fields, shift: number): number {
    let end = shift + group.offset + group.size;
    for (const area of group.areas) {
      const first = area[0] as Item;
      if (!area.some((view) => plan.variable.has(view))) continue;
      const views = area.length === 1 ? area : area.filter((view) => isGiven(view, holder));
      const whole = shift + first.offset + areaSpan(area);
      const used = views.length === 0 ? whole : Math.max(...views.map((view) => endOf(view, holder, shift)));
      if (area === group.areas.at(-1) && used < whole) end = used;
    }
    return end;
  }

  function endOf(item: Item, holder: Fields, shift: number): number {
    const start = shift + item.offset;
    const value = item.key === undefined ? holder : holder[item.key];
    if (!plan.variable.has(item) || (item.occurs && item.key === undefined)) return start + spanOf(item);
    if (!item.occurs) return endOfGroup(item, (value ?? {}) as Fields, shift);
    const entries = Array.isArray(value) ? value : [];
    if (!item.type)
      for (const [index, entry] of entries.entries()) endOfGroup(item, entry ?? {}, shift + index * item.size);
    const end = start + entries.length * item.size;
    if (!plan.gapTables.has(item)) return end;
    runs.push([runStart, end]);
    runStart = start + spanOf(item);
    return runStart;
  }

  const end = endOfGroup(plan.root, record, 0);
  runs.push([runStart, end]);
  return { runs, length: runs.reduce((sum, [from, to]) => sum + to - from, 0) };
}
