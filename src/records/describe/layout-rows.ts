import { showLiteral } from '../copybook/literals.js';
import { areaOf, type Condition, descendants, type Item, lineage } from '../copybook/model.js';

export interface LayoutRow {
  readonly level: number;
  /** The number of groups around it. */
  readonly depth: number;
  readonly name: string;
  /** Of its first entry, from 0, with every table before it at its largest. */
  readonly offset: number;
  /** Of one entry, if it is a table. */
  readonly length: number;
  /** Empty for a group. */
  readonly picture: string;
  readonly occurs?: { readonly min: number; readonly max: number; readonly dependingOn?: string };
  readonly redefines?: string;
  readonly conditions?: readonly { readonly name: string; readonly values: string }[];
}

export function showValues({ values }: Condition): string {
  return values
    .map(({ from, through }) => showLiteral(from) + (through ? ` THRU ${showLiteral(through)}` : ''))
    .join(', ');
}

/** Every item that the copybook itself declares, in its order. */
export function layoutRows(root: Item): LayoutRow[] {
  const isDeclared = (item: Item) => item.level > 1 || (item.level === 1 && item.name !== undefined);
  const records = root.level === 0 ? root.areas.flat() : [root];
  return records
    .flatMap((record) => [...descendants(record), ...record.renames])
    .filter(isDeclared)
    .map((item) => {
      const { level, name = 'FILLER', offset, size: length, description: picture, occurs, conditions } = item;
      const base = areaOf(item)[0] as Item;
      return {
        level,
        depth: lineage(item).filter(isDeclared).length - 1,
        name,
        offset,
        length,
        picture,
        occurs: occurs && { min: occurs.min, max: occurs.max, dependingOn: occurs.count?.name },
        redefines: base !== item && item.parent?.level !== 0 ? (base.name ?? 'FILLER') : undefined,
        conditions:
          conditions.length > 0 ? conditions.map((each) => ({ name: each.name, values: showValues(each) })) : undefined,
      };
    });
}
