import { type Item, keyedItems } from '../copybook/model.js';
import type { Fields } from './extent.js';
import type { Plan } from './plan.js';
import { keyOf, Program } from './program.js';

/** What compiled code leaves to others. Items are given by index, and `at` is a place in the image. */
export interface EncodeSteps {
  /** A field's codec refused the value. Throws, unless there is something else to write. */
  refused(item: number, at: number, value: unknown, problem: string, holder: Fields): void;
  /** Writes a field whose bytes another view may also write. */
  shared(item: number, at: number, value: unknown, holder: Fields): void;
  /** Gives the group's object, or throws. */
  group(item: number, at: number, value: unknown, holder: Fields): Fields;
  /** Gives the table's entries, or throws if they are not as many as they should be. */
  table(item: number, at: number, value: unknown, countAt: number, holder: Fields): readonly unknown[];
  /** Is told of an area of several views before any of them is written. */
  area(view: number, at: number, holder: Fields, old: Fields, typeFieldAt: number): void;
}

/** Writes into an image those fields of `record` that differ from `old`, which is what the image already holds. */
export type Encoder = (record: Fields, old: Fields, image: Buffer, steps: EncodeSteps) => void;

export const NOTHING: Fields = Object.freeze(Object.create(null));

export function compileEncoder(plan: Plan): Encoder {
  const program = new Program();
  const nothing = program.constant(NOTHING);
  const where = (item: Item) => `${plan.indexOf(item)}, ${program.placeOf(item)}`;

  function single(item: Item, value: string, old: string, holder: string, shared: boolean): void {
    const [x, y] = [program.name('x'), program.name('y')];
    if (!item.type) {
      program.add(`{ const ${x} = f.group(${where(item)}, ${value}, ${holder}), ${y} = ${old} ?? ${nothing};`);
      contents(item, x, y, shared);
      program.add('}');
      return;
    }
    const codec = program.constant(plan.codecOf(item));
    const write = shared
      ? `f.shared(${where(item)}, ${x}, ${holder});`
      : `{ const no = ${codec}.write(b, ${program.placeOf(item)}, ${x}); if (no) f.refused(${where(item)}, ${x}, no, ${holder}); }`;
    program.add(`{ const ${x} = ${value}, ${y} = ${old};`);
    program.add(`if (${y} === undefined || (${x} !== ${y} && !${codec}.same(${x}, ${y}))) ${write} }`);
  }

  function member(item: Item, holder: string, oldHolder: string, shared: boolean): void {
    const [value, old] = [holder, oldHolder].map((object) => `${object}[${keyOf(item)}]`) as [string, string];
    if (item.key === undefined) contents(item, holder, oldHolder, shared);
    else if (!item.occurs) single(item, value, old, holder, shared);
    else {
      const { count } = item.occurs;
      const entries = program.name('a');
      program.add(
        `const ${entries} = f.table(${where(item)}, ${value}, ${count ? program.placeOf(count) : 0}, ${holder});`,
      );
      program.eachEntry(item, `${entries}.length`, (index) =>
        single(item, `${entries}[${index}]`, `${old}?.[${index}]`, nothing, shared),
      );
    }
  }

  function views(items: readonly Item[], holder: string, old: string, shared: boolean): void {
    for (const item of items) {
      program.add(
        `if (${['false', ...keyedItems(item).map((each) => `${holder}[${keyOf(each)}] != null`)].join(' || ')}) {`,
      );
      member(item, holder, old, shared);
      program.add('}');
    }
  }

  function contents(group: Item, holder: string, old: string, inOverlay: boolean): void {
    const shared = inOverlay || group.renames.length > 0;
    for (const area of group.areas) {
      const first = area[0] as Item;
      if (area.length === 1) member(first, holder, old, shared);
      else {
        const typeField = plan.branchings.get(area)?.field;
        program.add(`f.area(${where(first)}, ${holder}, ${old}, ${typeField ? program.placeOf(typeField) : 0});`);
        views(area, holder, old, true);
      }
    }
    views(group.renames, holder, old, true);
  }

  contents(plan.root, 'record', 'old', false);
  return program.compile('record, old, b, f');
}
