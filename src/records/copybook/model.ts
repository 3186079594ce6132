export interface Sign {
  readonly leading: boolean;
  readonly separate: boolean;
}

interface Digits {
  /** Stored digits, so without those that P stands for. */
  readonly digits: number;
  /** Decimal places; below zero when P follows the digits. */
  readonly scale: number;
  readonly signed: boolean;
}

/** Held as characters: two bytes each if national. */
interface Characters {
  readonly national: boolean;
}

export type ZonedType = Digits &
  Characters & {
    readonly kind: 'zoned';
    readonly sign: Sign;
    readonly blankWhenZero: boolean;
    /** The number of digits before a stored decimal point, as in `S999.99`. */
    readonly point: number | undefined;
  };
export type EditedType = Digits &
  Characters & {
    readonly kind: 'edited';
    /** The picture written out, with a period as its decimal point, C for CR and D for DB. */
    readonly symbols: string;
    readonly blankWhenZero: boolean;
    readonly decimalComma: boolean;
  };
/** COMP-6 is `signless`: its last half byte is a digit too. */
export type PackedType = Digits & { readonly kind: 'packed'; readonly signless?: true };
/** A `native` item, such as COMP-5, may fill its bytes. It has the machine's byte order, unless it is COMP-X. */
export type BinaryType = Digits & { readonly kind: 'binary'; readonly native: boolean; readonly bigEndian?: true };
export type TextType = Characters & {
  readonly kind: 'text';
  readonly justified: boolean;
  /** For PIC U, which is UTF-8 in any code page: the most characters that it holds. */
  readonly utf8Characters?: number;
};
export type NumberType = ZonedType | EditedType | PackedType | BinaryType;
export type FieldType = (NumberType | TextType | { readonly kind: 'float' }) & { readonly size: number };

export interface Literal {
  readonly kind: 'text' | 'number' | 'hex';
  readonly text: string;
  /** Fills the field, as `ALL '-'` and `SPACES` do. */
  readonly repeats: boolean;
}

/** A level 88 entry. */
export interface Condition {
  readonly name: string;
  readonly values: readonly { readonly from: Literal; readonly through?: Literal }[];
}

export interface Occurs {
  readonly min: number;
  readonly max: number;
  /** The object of DEPENDING ON. */
  count?: Item;
}

/** A group or an elementary item. Offsets are those of first entries, with every table at its largest. */
export interface Item {
  readonly level: number;
  /** Undefined for FILLER. */
  readonly name: string | undefined;
  /** Its property in a decoded record. A FILLER group has none, and its fields join those of its parent. */
  key: string | undefined;
  readonly where: string;
  parent: Item | undefined;
  /** What a group holds. Each area is an item followed by those that redefine it. */
  readonly areas: Item[][];
  /** A record's level 66 entries. */
  readonly renames: Item[];
  readonly conditions: Condition[];
  type: FieldType | undefined;
  /** Picture and usage, for people. */
  description: string;
  readonly occurs: Occurs | undefined;
  readonly value: Literal | undefined;
  offset: number;
  /** Of one entry, if it is a table. */
  size: number;
}

export function newItem(parts: Partial<Item> & Pick<Item, 'level' | 'where'>): Item {
  return {
    name: undefined,
    key: undefined,
    parent: undefined,
    areas: [],
    renames: [],
    conditions: [],
    type: undefined,
    description: '',
    occurs: undefined,
    value: undefined,
    offset: 0,
    size: 0,
    ...parts,
  };
}

/** The room an item takes with all its entries. */
export const spanOf = (item: Item): number => item.size * (item.occurs?.max ?? 1);

export const areaSpan = (area: readonly Item[]): number => area.reduce((most, view) => Math.max(most, spanOf(view)), 0);

/** The item and everything in it, in source order, without level 66. */
export function descendants(item: Item): Item[] {
  return [item, ...item.areas.flat().flatMap(descendants)];
}

/** The item and the groups around it, outermost first. */
export function lineage(item: Item): Item[] {
  return item.parent ? [...lineage(item.parent), item] : [item];
}

export function areaOf(item: Item): Item[] {
  return item.parent?.areas.find((area) => area.includes(item)) ?? [item];
}

/** The items that give a group's object its properties. */
export function membersOf(group: Item): Item[] {
  return [...group.areas.flat(), ...group.renames].flatMap(keyedItems);
}

/** The item itself, or for a FILLER group the items that stand in for it. */
export function keyedItems(item: Item): Item[] {
  return item.key === undefined ? membersOf(item) : [item];
}

/** The items under `root` that a name with its qualifiers, innermost first, can mean. */
export function findItems(root: Item, [name, ...qualifiers]: readonly string[]): Item[] {
  const isCalled = (item: Item, wanted: string | undefined) => item.name?.toUpperCase() === wanted?.toUpperCase();
  return descendants(root).filter((item) => {
    if (!isCalled(item, name)) return false;
    const around = lineage(item).slice(0, -1);
    return (
      around.reduceRight(
        (met, group) => met + Number(met < qualifiers.length && isCalled(group, qualifiers[met])),
        0,
      ) === qualifiers.length
    );
  });
}

/** Whether the field decodes to a `Decimal` rather than a number. */
export function isDecimal(type: NumberType & { size: number }): boolean {
  return type.scale > 0 || type.digits - type.scale > 15 || (type.kind === 'binary' && type.native && type.size > 4);
}
