import type { Span } from '../../job/record-form.js';
import { descendants, type Item, lineage } from '../../records/copybook/model.js';

/** Where the items with such names lie in a record. Undefined if one of them moves with the count of a table. */
export function spansIn(root: Item, isWanted: (name: string) => boolean): Span[] | undefined {
  const items = [...descendants(root), ...root.renames];
  const wanted = items.filter(({ name }) => name !== undefined && isWanted(name));
  const moves = (item: Item) =>
    items.some((table) => {
      if (!table.occurs?.count) return false;
      const around = lineage(item);
      const repeatsWithIt = lineage(table).some((group) => group !== table && group.occurs && around.includes(group));
      return repeatsWithIt || (!around.includes(table) && table.offset < item.offset);
    });
  if (wanted.some(moves)) return undefined;
  return wanted.flatMap((item) => startsOf(item).map((start): Span => [start, start + item.size]));
}

const startsOf = (item: Item): number[] =>
  lineage(item).reduce(
    (starts, { occurs, size }) =>
      occurs
        ? starts.flatMap((start) => Array.from({ length: occurs.max }, (_, entry) => start + entry * size))
        : starts,
    [item.offset],
  );
