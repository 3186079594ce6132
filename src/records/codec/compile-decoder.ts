import { areaSpan, type FieldType, type Item, keyedItems } from '../copybook/model.js';
import type { Branching } from './branches.js';
import { inlineRead } from './inline-reads.js';
import type { Plan } from './plan.js';
import { keyOf, Program } from './program.js';
import { SOURCE, type Source } from './source.js';

/** What compiled code reports. `at` is a place in the image, and `gap` how much earlier that is in the record. */
export interface DecodeFaults {
  /** Throws, or gives null to stand for the value. */
  field(item: number, at: number, gap: number): null;
  count(table: number, at: number, gap: number): never;
  /** Throws, or lets all the views of the area that starts with `view` be left out. */
  typeValue(view: number, at: number, gap: number): void;
  noView(view: number, at: number, gap: number): void;
}

export type Decoder = (
  bytes: Buffer,
  offset: number,
  length: number,
  latin1: string,
  latin1View: DataView,
  source: Source | undefined,
  faults: DecodeFaults,
) => Record<string, unknown>;

interface Property {
  readonly key: string;
  readonly variable: string;
  /** Left out when undefined, as are the views that a type field does not select. */
  readonly optional?: boolean;
}

/** The label to leave by if the overlay being tried does not decode. Outside overlays, a fault is reported. */
type Overlay = string | undefined;

export function compileDecoder(plan: Plan, keepsSource: boolean): Decoder {
  const program = new Program();
  const slides = plan.gapTables.size > 0;
  const gap = slides ? 'g' : '0';
  const inRecord = (item: Item, itsGap = gap) => `${program.placeOf(item)}${slides ? ` - ${itsGap}` : ''}`;
  const fault = (kind: keyof DecodeFaults, item: Item, place = item, itsGap = gap) =>
    `f.${kind}(${plan.indexOf(item)}, ${program.placeOf(place)}, ${itsGap})`;

  // Counts and type fields are read again where they are used, so the gap before each is remembered.
  const referenced = [
    ...plan.items.flatMap((item) => item.occurs?.count ?? []),
    ...[...plan.branchings.values()].map(({ field }) => field),
  ];
  const gapBefore = new Map(referenced.map((item) => [item, slides ? program.name('h') : '0']));

  function readReference(field: Item, user: Item): { value: string; itsGap: string } {
    const itsGap = field.offset >= user.offset ? gap : (gapBefore.get(field) as string);
    program.add(`p = ${inRecord(field, itsGap)};`);
    return {
      value: `p + ${field.size} > n ? undefined : ${program.constant(plan.codecOf(field))}.read(b, o + p)`,
      itsGap,
    };
  }

  function field(item: Item, type: FieldType, overlay: Overlay): string {
    const variable = program.name('v');
    const inline = inlineRead(type, plan.platform, program);
    const viaCodec = `(v = ${program.constant(plan.codecOf(item))}.read(b, o + p)) !== undefined`;
    program.add(`let ${variable}; { const p = ${inRecord(item)}; let v;`);
    if (inline)
      program.add(
        `if (p + ${item.size} <= n && (v = ${inline.read}, !(${inline.isBad}))) ${variable} = ${inline.value}; else`,
      );
    // The codec has the last word, since it also takes binary values beyond a double.
    program.add(`if (p + ${item.size} <= n && ${viaCodec}) ${variable} = v;`);
    program.add(`else ${overlay ? `break ${overlay}` : `${variable} = ${fault('field', item)}`}; }`);
    return variable;
  }

  function object(properties: readonly Property[], extra: readonly string[] = []): string {
    const variable = program.name('v');
    const firstOptional = properties.findIndex(({ optional }) => optional);
    const fixed = firstOptional < 0 ? properties : properties.slice(0, firstOptional);
    program.add(
      `const ${variable} = { ${[...fixed.map(({ key, variable }) => `${key}: ${variable}`), ...extra].join(', ')} };`,
    );
    for (const later of properties.slice(fixed.length)) {
      program.add(`if (${later.variable} !== undefined) ${variable}[${later.key}] = ${later.variable};`);
    }
    return variable;
  }

  const single = (item: Item, overlay: Overlay) =>
    item.type ? field(item, item.type, overlay) : object(contents(item, overlay));

  function table(item: Item, { max, count }: NonNullable<Item['occurs']>, overlay: Overlay): string {
    const [entries, used] = [program.name('v'), program.name('n')];
    if (count) {
      const { value, itsGap } = readReference(count, item);
      program.add(`const ${used} = Number(String(${value}));`);
      program.add(
        `if (!(${used} >= 0 && ${used} <= ${max})) ${overlay ? `break ${overlay}` : fault('count', item, count, itsGap)};`,
      );
    }
    program.add(`const ${entries} = [];`);
    program.eachEntry(item, count ? used : `${max}`, () => program.add(`${entries}.push(${single(item, overlay)});`));
    if (plan.gapTables.has(item)) program.add(`g += (${max} - ${used}) * ${item.size};`);
    return entries;
  }

  function member(item: Item, overlay: Overlay): Property[] {
    if (item.key === undefined) return item.occurs ? [] : contents(item, overlay);
    return [{ key: keyOf(item), variable: item.occurs ? table(item, item.occurs, overlay) : single(item, overlay) }];
  }

  /** Decodes a view inside the block that `opening` starts, into variables that outlive the block. */
  function view(
    item: Item,
    opening: string,
    overlay: Overlay,
    otherwise: 'null' | 'undefined',
    ending = '',
  ): Property[] {
    const outer = new Map(keyedItems(item).map((each) => [keyOf(each), program.name('v')]));
    for (const variable of outer.values()) program.add(`let ${variable} = ${otherwise};`);
    program.add(`${opening} {`);
    const inner = member(item, overlay);
    for (const { key, variable } of inner) program.add(`${outer.get(key)} = ${variable};`);
    program.add(`${ending} }`);
    return inner.map(({ key, optional }) => ({
      key,
      variable: outer.get(key) as string,
      optional: optional || otherwise === 'undefined',
    }));
  }

  function attempt(item: Item, ending = ''): Property[] {
    const label = program.name('view');
    return view(item, `${label}:`, label, 'null', ending);
  }

  function overlays(views: readonly Item[], overlay: Overlay): Property[] {
    const decoded = program.name('d');
    program.add(`let ${decoded} = false;`);
    const properties = views.flatMap((item) => attempt(item, `${decoded} = true;`));
    program.add(`if (!${decoded}) ${overlay ? `break ${overlay}` : fault('noView', views[0] as Item)};`);
    return properties;
  }

  function branches(views: readonly Item[], { field, select }: Branching, overlay: Overlay): Property[] {
    const [first, chosen] = [views[0] as Item, program.name('k')];
    const { value, itsGap } = readReference(field, first);
    program.add(`const ${chosen} = ${program.constant(select)}(${value});`);
    program.add(
      `if (${chosen} === undefined) ${overlay ? `break ${overlay}` : fault('typeValue', first, field, itsGap)};`,
    );
    return views.flatMap((item, index) => view(item, `if (${chosen} === ${index})`, overlay, 'undefined'));
  }

  function area(views: readonly Item[], overlay: Overlay): Property[] {
    const first = views[0] as Item;
    for (const [{ offset }, variable] of slides ? gapBefore : []) {
      if (offset >= first.offset && offset < first.offset + areaSpan(views)) program.add(`${variable} = g;`);
    }
    const branching = plan.branchings.get(views);
    if (branching) return branches(views, branching, overlay);
    return views.length > 1 ? overlays(views, overlay) : member(first, overlay);
  }

  function contents(group: Item, overlay: Overlay): Property[] {
    // Level 66 items lie before every gap, so they are read first.
    const renames = group.renames.flatMap((item) => attempt(item));
    return [...group.areas.flatMap((views) => area(views, overlay)), ...renames];
  }

  program.add(`let ${['p', ...(slides ? ['g', ...gapBefore.values()] : [])].map((name) => `${name} = 0`)};`);
  program.add(
    `return ${object(contents(plan.root, undefined), keepsSource ? [`[${program.constant(SOURCE)}]: source`] : [])};`,
  );
  return program.compile('b, o, n, s, t, source, f');
}
