import fc from 'fast-check';
import { Decimal } from '../../src/records/index.js';

export interface Node {
  name: string;
  clauses: string;
  children?: Node[];
  /** Gives a value for an elementary item. */
  value?: () => string | number | Decimal;
  isText?: boolean;
  occurs?: number;
  count?: Node;
  /** A text view of the item before it, or a FILLER: takes room, but gets no value. */
  passive?: boolean;
}

/** Picture, whole digits, places, and whether signed. None has DB, whose sign GnuCOBOL 3.1 drops on reading. */
const EDITED = [
  ['ZZ,ZZ9.99', 5, 2, false],
  ['-ZZZ9', 4, 0, true],
  ['+9(5).99', 5, 2, true],
  ['Z(6).ZZ-', 6, 2, true],
  ['$$$,$$9.99CR', 5, 2, true],
  ['---,--9', 5, 0, true],
  ['+++9.9', 3, 1, true],
  ['**,**9.99CR', 5, 2, true],
  ['$***.**', 3, 2, false],
  ['99/99/9999', 8, 0, false],
  ['999B999', 6, 0, false],
  ['ZZ9V99+', 3, 2, true],
  ['ZZ9.99 BLANK WHEN ZERO', 3, 2, false],
] as const;

/** Record layouts with values to fill them, the same ones for the same seed. */
export function randomLayouts(seed: number) {
  const draws = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 50_000 });
  let [drawn, names, slides] = [0, 0, false];
  const below = (limit: number) => draws[drawn++ % draws.length] % limit;
  const pick = <T>(choices: readonly T[]) => choices[below(choices.length)];
  const node = (clauses: string, parts: Partial<Node> = {}): Node => ({ name: `F-${++names}`, clauses, ...parts });

  function amount(whole: number, places: number, signed: boolean) {
    return () => {
      const length = pick([0, whole + places, whole + places, 1 + below(whole + places)]);
      const digits = below(8) === 0 ? '9'.repeat(length) : Array.from({ length }, () => below(10)).join('');
      const units = BigInt(`0${digits}`);
      return Decimal.fromUnits(signed && below(2) ? -units : units, places);
    };
  }

  function number(usage: string, most: number, signed = below(2) === 0): Node {
    // GnuCOBOL puts COMP-5 of one or two digits in one byte, where Enterprise COBOL takes two.
    const digits = Math.max(usage === 'COMP-5' ? 3 : 1, 1 + below(pick([4, 9, most])));
    const places = below(2) * below(digits + 1);
    const whole = digits - places;
    const picture = `${signed ? 'S' : ''}${whole ? `9(${whole})` : ''}${places ? `V9(${places})` : ''}`;
    return node(`PIC ${picture} ${usage}`, { value: amount(whole, places, signed) });
  }

  function scaled(): Node {
    const [digits, implied, usage] = [1 + below(6), 1 + below(3), pick(['', 'COMP'])];
    // Never zero, which GnuCOBOL 3.1 takes for ever to move to a binary item with P.
    const units = () => (1 + below(10 ** digits - 1)) * pick([1, -1]);
    if (below(2)) return node(`PIC S9(${digits})P(${implied}) ${usage}`, { value: () => units() * 10 ** implied });
    return node(`PIC SP(${implied})9(${digits}) ${usage}`, {
      value: () => Decimal.fromUnits(units(), digits + implied),
    });
  }

  function text(clause: string): Node {
    const size = 1 + below(12);
    const value = () =>
      Array.from({ length: below(size + 1) }, () => pick([...'ABCxyz019 -+']))
        .join('')
        .trim();
    return node(`PIC X(${size}) ${clause}`, { value, isText: true });
  }

  function field(inTable: boolean): Node {
    return pick([
      () => text(''),
      () => text('JUSTIFIED RIGHT'),
      () => number('', 31),
      () => number(pick(['SIGN LEADING', 'SIGN LEADING SEPARATE', 'SIGN TRAILING SEPARATE']), 31, true),
      () => number('COMP-3', 31),
      () => number(pick(['COMP', 'BINARY', 'COMP-4', 'COMP-5']), 18),
      // GnuCOBOL differs from Enterprise COBOL in the slack of tables and of eight-byte items.
      () => number(inTable ? 'COMP' : 'COMP SYNC', 9),
      () => node(pick(['COMP-1', 'COMP-2']), { value: () => (below(8001) - 4000) / 8 }),
      scaled,
      () => {
        const [picture, whole, places, signed] = pick(EDITED);
        return node(`PIC ${picture}`, { value: amount(whole, places, signed) });
      },
    ])();
  }

  function items(depth: number, inTable: boolean): Node[] {
    return Array.from({ length: 1 + below(depth === 0 ? 8 : 4) }).flatMap(() => {
      const shape = below(10);
      if (shape === 0) return [node(`PIC X(${1 + below(5)})`, { name: 'FILLER', passive: true }), field(inTable)];
      // In a record with sliding tables, GnuCOBOL 3.1 gives a REDEFINES room of its own.
      if (shape === 1 && !slides) {
        const base = field(true);
        return [base, node(`REDEFINES ${base.name} PIC X`, { passive: true })];
      }
      if (shape === 2) return { ...field(true), occurs: 1 + below(3) };
      if (depth === 2 || shape > 4) return field(inTable);
      const occurs = shape === 3 ? 1 + below(3) : undefined;
      return node('', { occurs, children: items(depth + 1, inTable || occurs !== undefined) });
    });
  }

  function record(): Node {
    slides = below(2) === 0;
    if (!slides) return node('', { children: items(0, false) });
    const counts = [0, 1].map(() =>
      node(pick(['PIC 9', 'PIC S9(3) COMP-3', 'PIC 9(4) COMP']), { value: () => below(4) }),
    );
    const tables = counts.map((count) => node('', { occurs: 3, count, children: items(2, true) }));
    return node('', {
      children: [...counts, tables[0], ...items(1, true), tables[1], ...(below(2) ? items(2, true) : [])],
    });
  }

  return { record };
}

export function copybookOf({ name, clauses, children = [], occurs, count }: Node, level = 1): string {
  const table = count ? `OCCURS 0 TO ${occurs} DEPENDING ON ${count.name}` : occurs ? `OCCURS ${occurs}` : '';
  const clauseLines = [clauses, table].filter(Boolean).map((clause) => `\n               ${clause}`);
  return [
    `       ${`${level}`.padStart(2, '0')} ${name}${clauseLines.join('')}.\n`,
    ...children.map((child) => copybookOf(child, level + 4)),
  ].join('');
}

export interface Leaf {
  node: Node;
  path: (string | number)[];
  value: string | number | Decimal;
}

/** Values for a layout, as a record and as a list. */
export function fill(root: Node) {
  const leaves: Leaf[] = [];
  function one(node: Node, path: Leaf['path']) {
    if (node.children) {
      const active = node.children.filter(({ passive }) => !passive);
      return Object.fromEntries(active.map((child) => [child.name, all(child, [...path, child.name])]));
    }
    leaves.push({ node, path, value: node.value() });
    return leaves.at(-1).value;
  }
  function all(node: Node, path: Leaf['path']) {
    if (!node.occurs) return one(node, path);
    const length = node.count ? Number(leaves.find((leaf) => leaf.node === node.count).value) : node.occurs;
    return Array.from({ length }, (_, index) => one(node, [...path, index]));
  }
  return { record: one(root, []), leaves };
}

/** The value at a leaf's place, in a form that is the same for equal numbers. */
export const valueAt = (record, { node, path }: Leaf) =>
  comparable(
    node,
    path.reduce((holder, step) => holder[step], record),
  );
export const comparable = (node: Node, value) => (node.isText ? value : `${Decimal.from(value).round(40)}`);
