import { copybookMessages } from '../../messages/catalogue/records.js';
import { didYouMean } from '../../messages/near-name.js';
import type { CodePage } from '../code-pages.js';
import { isInScope } from '../copybook/layout.js';
import { areaOf, descendants, findItems, type Item, type Literal } from '../copybook/model.js';
import { CopybookError } from '../errors.js';
import type { FieldValue } from '../fields/field-codec.js';
import { toDecimal } from '../fields/number.js';

/** An area whose view is chosen by a type field. */
export interface Branching {
  readonly field: Item;
  /** The values as they were given, for messages. */
  readonly values: readonly string[];
  /** The index of the view in its area, or undefined for a value that has no branch. */
  select(value: FieldValue | undefined): number | undefined;
}

type Branches = Readonly<Record<string, string>>;

export function resolveBranching(
  root: Item,
  fieldName: string,
  branches: Branches,
  page: CodePage,
): Map<Item[], Branching> {
  const refuse = (reason: string) => new CopybookError(copybookMessages.badBranches(root.where, fieldName, reason));
  const find = (name: string): Item[] => {
    const found = findItems(
      root,
      name.split(/\s+(?:OF|IN)\s+/i).flatMap((part) => part.split('.').reverse()),
    );
    const known = descendants(root).flatMap((item) => item.name ?? []);
    if (found.length === 0) throw refuse(`the record has no item ${name}.${didYouMean(name, known)}`);
    return found;
  };

  const [field, ...namesakes] = find(fieldName) as [Item, ...Item[]];
  if (!field.type) throw refuse('it is a group. Name an elementary item.');
  if (namesakes.some(({ offset, size }) => offset !== field.offset || size !== field.size)) {
    throw refuse('several items have that name. Qualify it, as in GROUP.FIELD.');
  }

  const targets = Object.entries(branches).map(([value, name]) => {
    const views =
      name === '' ? [] : name.split('+').flatMap((each) => find(each.trim()).filter((view) => areaOf(view).length > 1));
    if (name !== '' && views.length === 0) throw refuse(`${name} neither redefines an item nor is redefined.`);
    const matches = matcherFor(value, [field, ...namesakes], page);
    if (!matches) throw refuse(`it is a number, but the branch value "${value}" is not.`);
    return { value, views, matches };
  });
  const ordered = targets.toSorted((a, b) => Number(a.value === '*') - Number(b.value === '*'));
  const areas = new Set(targets.flatMap(({ views }) => views.map(areaOf)));
  if (areas.size === 0) throw refuse('none of its values selects an item.');

  return new Map(
    [...areas].map((area) => {
      if (!isInScope(field, area[0] as Item)) throw refuse(`it is in a table that ${area[0]?.name} is not in.`);
      const choices = ordered.map(({ matches, views }) => ({
        matches,
        index: area.findIndex((view) => views.includes(view)),
      }));
      const select = (value: FieldValue | undefined) => choices.find(({ matches }) => matches(value))?.index;
      return [area, { field, values: Object.keys(branches), select }];
    }),
  );
}

/** Type fields are often padded with low-values. */
const bare = (text: string) => text.replace(/^ +|[ \0]+$/g, '');

/** `value` is a literal value, the name of a level 88 condition, or `*` for all others. */
function matcherFor(
  value: string,
  fields: readonly Item[],
  page: CodePage,
): ((found: FieldValue | undefined) => boolean) | undefined {
  if (value === '*') return () => true;
  const { type, size } = fields[0] as Item;
  const condition = fields
    .flatMap((field) => field.conditions)
    .find(({ name }) => name.toUpperCase() === value.toUpperCase());
  const ranges = condition?.values ?? [{ from: { kind: 'text', text: value, repeats: false } }];

  if (type?.kind === 'text') {
    const textOf = ({ kind, text, repeats }: Literal) => {
      const once = kind === 'hex' ? page.decode(Buffer.from(text, 'hex')) : text;
      return bare(repeats ? ''.padEnd(size, once) : once);
    };
    const order = (a: string, b: string) => Buffer.compare(page.encode(a.padEnd(size)), page.encode(b.padEnd(size)));
    const bounds = ranges.map(({ from, through }) => [textOf(from), through && textOf(through)] as const);
    return (found) => {
      if (typeof found !== 'string') return false;
      const text = bare(found);
      return bounds.some(([low, high]) =>
        high === undefined ? text === low : order(low, text) <= 0 && order(text, high) <= 0,
      );
    };
  }
  const bounds = ranges.map(({ from, through = from }) => [toDecimal(from.text), toDecimal(through.text)] as const);
  if (bounds.flat().includes(undefined)) return undefined;
  return (found) =>
    found !== undefined && bounds.some(([low, high]) => low?.lessThanOrEqual(found) && high?.greaterThanOrEqual(found));
}
