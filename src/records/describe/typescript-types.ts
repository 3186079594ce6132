import { basename, extname } from 'node:path';
import type { Plan } from '../codec/plan.js';
import { type Item, isDecimal } from '../copybook/model.js';
import { showValues } from './layout-rows.js';

/** How a property can be without a value: a view that a type field did not select, or one that did not decode. */
interface Absence {
  readonly optional: boolean;
  readonly nullable: boolean;
}

const PRESENT: Absence = { optional: false, nullable: false };

export function typeName(name: string): string {
  const words = name.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
  const joined = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join('');
  return /^(\d|$|Decimal$|Record$)/.test(joined) ? `Copybook${joined}` : joined;
}

function comment({ description, conditions }: Item): string[] {
  const text = [description, ...conditions.map((each) => `${each.name}: ${showValues(each)}`)]
    .filter(Boolean)
    .join('; ');
  return text ? [`/** ${text.replaceAll('*/', '*\\/')} */`] : [];
}

/** A module that declares the type of the records which `plan` decodes. */
export function typescriptTypes(plan: Plan, file: string, lenient: boolean): string {
  let usesDecimal = false;

  function valueType(item: Item): string[] {
    const { type } = item;
    if (!type) return ['{', ...members(item, PRESENT).map((line) => `  ${line}`), '}'];
    const name = type.kind === 'text' ? 'string' : type.kind !== 'float' && isDecimal(type) ? 'Decimal' : 'number';
    usesDecimal ||= name === 'Decimal';
    return [lenient && item.occurs ? `(${name} | null)` : name];
  }

  function property(item: Item, absence: Absence): string[] {
    if (item.key === undefined) return members(item, absence);
    const nullable = absence.nullable || (lenient && item.type && !item.occurs);
    const type = `${valueType(item).join('\n')}${item.occurs ? '[]' : ''}${nullable ? ' | null' : ''}`;
    return [...comment(item), ...`'${item.key}'${absence.optional ? '?' : ''}: ${type};`.split('\n')];
  }

  function members(group: Item, outer: Absence): string[] {
    const areas = group.areas.flatMap((area) => {
      const absence = plan.branchings.has(area) ? { optional: true } : area.length > 1 ? { nullable: true } : {};
      return area.flatMap((view) => property(view, { ...outer, ...absence }));
    });
    return [...areas, ...group.renames.flatMap((item) => property(item, { optional: true, nullable: true }))];
  }

  const name = typeName(plan.root.name ?? basename(file, extname(file)));
  const declaration = `export type ${name} = ${valueType(plan.root).join('\n')};\n`;
  return `${usesDecimal ? "import type { Decimal } from 'zbatch/records';\n\n" : ''}${declaration}`;
}
