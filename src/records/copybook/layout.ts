import { copybookMessages } from '../../messages/catalogue/records.js';
import { didYouMean } from '../../messages/near-name.js';
import { CopybookError } from '../errors.js';
import type { Entry } from './entries.js';
import { fieldType, MAX_RECORD_LENGTH } from './field-type.js';
import { descendants, findItems, type Item, lineage, membersOf, newItem, spanOf } from './model.js';

const MAX_ITEMS = 20_000;

type Entries = Map<Item, Entry>;

function invalid({ where, name }: Item | Entry, reason: string): CopybookError {
  return new CopybookError(copybookMessages.invalidEntry(where, name, reason));
}

/** The 01 and 77 items, laid out. Items that come before any 01 form a record with no name. */
export function layOut(list: readonly Entry[], decimalComma: boolean): Item[] {
  const entries: Entries = new Map();
  const records = nest(list, entries);
  for (const record of records) {
    assignTypes(record, {}, entries, decimalComma);
    place(record, 0, entries);
    for (const item of descendants(record)) resolveCount(item, record, entries.get(item)?.occurs?.dependingOn);
    for (const item of record.renames) resolveRenames(item, record, entries.get(item)?.renames);
    assignKeys(record);
  }
  return records;
}

function nest(list: readonly Entry[], entries: Entries): Item[] {
  const records: Item[] = [];
  let last: Item | undefined;
  for (const entry of list) {
    const { level, name, where, occurs, values } = entry;
    if (level === 88) {
      if (!last || !name || !values) throw invalid(entry, 'level 88 needs a name, a VALUE and an item before it');
      last.conditions.push({ name, values });
      continue;
    }
    if (values && values.length > 1)
      throw invalid(entry, 'only level 88 can have several values. Is a period missing?');
    if ((level === 66) !== (entry.renames !== undefined)) throw invalid(entry, 'level 66 and RENAMES go together');
    if (occurs && (occurs.max < 1 || occurs.min > occurs.max)) throw invalid(entry, 'its OCCURS allows no entries');
    const item = newItem({
      level,
      name,
      where,
      value: values?.[0]?.from,
      occurs: occurs && { min: occurs.min, max: occurs.max },
    });
    if (entries.set(item, entry).size > MAX_ITEMS)
      throw new CopybookError(copybookMessages.limit(where, 'items', MAX_ITEMS));

    if (level === 1 || level === 77) records.push(item);
    else {
      if (!last || records.at(-1)?.level === 77) {
        last = newItem({ level: 1, where });
        records.push(last);
      }
      item.parent = level === 66 ? records.at(-1) : lineage(last).findLast((group) => group.level < level);
      adopt(item.parent as Item, item, entry.redefines);
    }
    last = item;
  }
  return records;
}

function adopt(group: Item, item: Item, redefines: string | undefined): void {
  const area = group.areas.at(-1);
  if (item.level === 66) group.renames.push(item);
  // A copybook with no 01 may start by redefining an item of the program that copies it.
  else if (redefines === undefined || (!area && !group.parent && !group.name)) group.areas.push([item]);
  else if (area?.some((view) => (view.name ?? 'FILLER').toUpperCase() === redefines.toUpperCase())) area.push(item);
  else throw invalid(item, `it redefines ${redefines}, which is not the item before it at the same level`);
}

function assignTypes(item: Item, inherited: Partial<Entry>, entries: Entries, decimalComma: boolean): void {
  const own = entries.get(item);
  const { usage, unsigned, sign, synchronized } = { ...inherited, ...own };
  if (item.areas.length > 0 || !own) {
    if (own?.picture) throw invalid(item, 'it has both a PICTURE and items under it. Check the level numbers');
    for (const child of item.areas.flat())
      assignTypes(child, { usage, unsigned, sign, synchronized }, entries, decimalComma);
    return;
  }
  // A group's SIGN clause only reaches signed items.
  const entry = { ...own, usage, unsigned, synchronized, sign: own.picture?.startsWith('S') ? sign : own.sign };
  entries.set(item, entry);
  item.type = fieldType(entry, decimalComma);
  item.description = describe(entry);
}

function describe({ picture, usage, unsigned, sign, justified, synchronized, blankWhenZero }: Entry): string {
  const signClause = sign && `SIGN ${sign.leading ? 'LEADING' : 'TRAILING'}${sign.separate ? ' SEPARATE' : ''}`;
  const flags = [justified && 'JUSTIFIED', synchronized && 'SYNC', blankWhenZero && 'BLANK WHEN ZERO'];
  return [picture && `PIC ${picture}`, usage !== 'DISPLAY' && usage, unsigned && 'UNSIGNED', signClause, ...flags]
    .filter(Boolean)
    .join(' ');
}

/** Enterprise COBOL's rule: a doubleword for COMP-2, but no more than a fullword for binary items. */
function boundaryOf(item: Item, entries: Entries): number {
  const { type } = item;
  if (!type || !entries.get(item)?.synchronized) return 1;
  return type.kind === 'float' ? type.size : type.kind === 'binary' && !type.bigEndian ? Math.min(type.size, 4) : 1;
}

const roundUp = (value: number, boundary: number) => Math.ceil(value / boundary) * boundary;
const firstField = (item: Item): Item => (item.areas[0]?.[0] ? firstField(item.areas[0][0]) : item);

function place(item: Item, offset: number, entries: Entries): void {
  item.offset = offset;
  let end = offset + (item.type?.size ?? 0);
  for (const area of item.areas) {
    const start = roundUp(end, boundaryOf(firstField(area[0] as Item), entries));
    for (const view of area) {
      place(view, start, entries);
      end = Math.max(end, start + spanOf(view));
    }
  }
  // Slack after each entry keeps the items of later entries on their boundaries.
  const boundaries = item.occurs ? descendants(item).map((each) => boundaryOf(each, entries)) : [];
  item.size = roundUp(end - offset, Math.max(1, ...new Set(boundaries)));
  if (offset + spanOf(item) > MAX_RECORD_LENGTH) {
    throw new CopybookError(copybookMessages.limit(item.where, 'bytes in a record', MAX_RECORD_LENGTH));
  }
}

/** Of several items with the name, takes the one that shares most groups with `user`. */
function resolve(reference: readonly string[], user: Item, record: Item): Item {
  const around = lineage(user);
  const nearness = (item: Item) => lineage(item).filter((group) => around.includes(group)).length;
  const [nearest, second] = findItems(record, reference).sort((a, b) => nearness(b) - nearness(a));
  const name = reference.join(' OF ');
  if (!nearest) {
    const names = descendants(record).flatMap((item) => item.name ?? []);
    throw new CopybookError(copybookMessages.unknownName(user.where, name, didYouMean(name, names)));
  }
  if (second && nearness(second) === nearness(nearest))
    throw invalid(user, `${name} could be several items. Qualify it with OF`);
  return nearest;
}

/** Whether `field` has one value for each place that `user` has: it lies in no table that `user` is outside of. */
export function isInScope(field: Item, user: Item): boolean {
  const around = lineage(user).slice(0, -1);
  return lineage(field).every((item) => !item.occurs || around.includes(item));
}

function resolveCount(table: Item, record: Item, reference: readonly string[] | undefined): void {
  if (!reference || !table.occurs) return;
  const count = resolve(reference, table, record);
  const { type } = count;
  if (!type || !('scale' in type) || type.scale !== 0)
    throw invalid(table, `its count ${count.name} is not a whole number`);
  if (count.offset + count.size > table.offset || !isInScope(count, table)) {
    throw invalid(table, `its count ${count.name} must come before it, and not in another table`);
  }
  table.occurs.count = count;
}

function resolveRenames(item: Item, record: Item, renames: Entry['renames']): void {
  if (!renames) return;
  const first = resolve(renames.from, item, record);
  const last = renames.through ? resolve(renames.through, item, record) : first;
  item.offset = first.offset;
  item.size = last.offset + last.size - first.offset;
  if (item.size <= 0 || [first, last].flatMap(lineage).some((each) => each.occurs)) {
    throw invalid(item, 'RENAMES must run forward and cannot name items of a table');
  }
  item.type = (first === last && first.type) || { kind: 'text', size: item.size, national: false, justified: false };
  item.description = `RENAMES ${first.name}${first === last ? '' : ` THRU ${last.name}`}`;
}

function assignKeys(record: Item): void {
  const items = [...descendants(record), ...record.renames];
  for (const item of items) {
    const holdsData = item.occurs && descendants(item).some((each) => each.name ?? each.occurs?.count);
    item.key = item.name ?? (holdsData ? 'FILLER' : undefined);
  }
  for (const group of items) if (group === record || group.key) makeKeysUnique(group);
}

/** COBOL allows a name twice in a group. The second becomes `NAME#2`. */
export function makeKeysUnique(group: Item): void {
  const uses = new Map<string | undefined, number>();
  for (const member of membersOf(group)) {
    while (uses.has(member.key)) {
      const use = (uses.get(member.key) ?? 1) + 1;
      uses.set(member.key, use);
      member.key = `${member.key}#${use}`;
    }
    uses.set(member.key, 1);
  }
}
