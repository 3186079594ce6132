import { copybookMessages } from '../../messages/catalogue/records.js';
import { areaOf, descendants, type FieldType, type Item, lineage } from '../copybook/model.js';
import { CopybookError } from '../errors.js';
import type { FieldCodec, Platform } from '../fields/field-codec.js';
import { floatCodec } from '../fields/float.js';
import { numberCodec } from '../fields/number.js';
import { textCodec } from '../fields/text.js';
import type { RecordOptions } from '../options.js';
import { type Branching, resolveBranching } from './branches.js';

/**
 * A layout with the options that shape its records: what the decoder and encoder are compiled from.
 *
 * Both work in the coordinates of the record's *image*, in which every table has all its entries and so every field a
 * fixed place. A stored record is its image without the *gaps*: the unused entries of tables that later fields follow.
 */
export class Plan {
  readonly root: Item;
  readonly platform: Platform;
  /** Compiled code refers to an item by its index here. */
  readonly items: readonly Item[];
  /** By the same index, for elementary items. */
  readonly codecs: readonly (FieldCodec | undefined)[];
  readonly branchings = new Map<readonly Item[], Branching>();
  readonly gapTables: ReadonlySet<Item>;
  /** The items whose own extent, or that of something in them, can change a record's length. */
  readonly variable = new Set<Item>();
  readonly #indexes: ReadonlyMap<Item, number>;

  constructor(
    root: Item,
    platform: Platform,
    { typeFields = {}, odo = 'sliding' }: Pick<RecordOptions, 'typeFields' | 'odo'>,
  ) {
    this.root = root;
    this.platform = platform;
    const items = descendants(root);
    this.gapTables = new Set(odo === 'sliding' ? items.filter(leavesGap) : []);
    for (const item of items) {
      // A level 66 item has no fixed place once a table before it has closed up.
      const fixed = item.renames.filter(({ offset, size }) =>
        [...this.gapTables].every((table) => table.offset >= offset + size),
      );
      item.renames.splice(0, item.renames.length, ...fixed);
    }
    this.items = [...items, ...items.flatMap((item) => item.renames)];
    this.#indexes = new Map(this.items.map((item, index) => [item, index]));
    this.codecs = this.items.map(({ type }) => type && codecFor(type, platform));

    for (const [field, branches] of Object.entries(typeFields)) {
      for (const [area, branching] of resolveBranching(root, field, branches, platform.page))
        this.branchings.set(area, branching);
    }
    for (const item of items) {
      const endsRecord = (item.occurs?.count || areaOf(item).length > 1) && isAtEnd(item);
      if (endsRecord || this.gapTables.has(item)) for (const each of lineage(item)) this.variable.add(each);
    }
    for (const table of this.gapTables) this.#checkViewsAreChosen(table);
  }

  indexOf(item: Item): number {
    return this.#indexes.get(item) as number;
  }

  codecOf(item: Item): FieldCodec {
    return this.codecs[this.indexOf(item)] as FieldCodec;
  }

  /** Two views cannot both hold if one of them moves its fields, so something must say which does. */
  #checkViewsAreChosen(table: Item): void {
    for (const area of lineage(table)
      .map(areaOf)
      .filter((views) => views.length > 1)) {
      const field = this.branchings.get(area)?.field;
      if (!field || field.offset > table.offset)
        throw new CopybookError(copybookMessages.viewNeeded(table.where, table.name));
    }
  }
}

function codecFor(type: FieldType, platform: Platform): FieldCodec {
  if (type.kind === 'text') return textCodec(type, type.size, platform.page);
  return type.kind === 'float' ? floatCodec(type.size, platform) : numberCodec(type, platform);
}

/** Whether nothing follows the item in its record. */
function isAtEnd(item: Item): boolean {
  const { parent } = item;
  return !parent || (!parent.occurs && (parent.areas.at(-1)?.includes(item) ?? false) && isAtEnd(parent));
}

/** An area in the middle of a record keeps its size, and so do the tables in it. */
function leavesGap(item: Item): boolean {
  if (!item.occurs?.count || isAtEnd(item)) return false;
  return lineage(item).every((each) => areaOf(each).length === 1 || isAtEnd(each));
}

/** The path of an item, with the subscripts that its place in the image implies: `LINES[2].AMOUNT`. */
export function pathOf(item: Item, at: number): string {
  let rest = at - item.offset;
  const steps = lineage(item).map(({ key, occurs, size }) => {
    if (!occurs) return key;
    const index = Math.floor(rest / size);
    rest -= index * size;
    return key && `${key}[${index}]`;
  });
  return steps.filter(Boolean).join('.') || 'FILLER';
}
