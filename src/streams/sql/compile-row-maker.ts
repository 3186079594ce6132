import { allFields, type Field, type Group, isGroup, toJson } from './item-fields.js';

/** Gives undefined for an item that has other fields. */
export type RowMaker = (item: Group) => unknown[] | undefined;

/**
 * Makes rows of the `chosen` fields, for all items that have these `fields`. A loop over the fields reads each by a
 * name that varies, which took a tenth of a load's time. Names enter the code only as JSON strings.
 */
export function compileRowMaker(fields: readonly Field[], chosen: readonly Field[]): RowMaker {
  const lines: string[] = [];
  const keyLists: string[][] = [];
  const cells = new Map<Field, string>();

  function readGroup(group: string, members: readonly Field[]): void {
    const keys = `keyLists[${keyLists.push(members.map(({ key }) => key)) - 1}]`;
    // for-in reads keys without allocating, which Object.keys cannot.
    lines.push(`keys = ${keys}; count = 0; for (const key in ${group}) if (key !== keys[count++]) return;`);
    lines.push(`if (count !== ${members.length}) return;`);
    for (const field of members) readField(group, field);
  }

  function readField(group: string, field: Field): void {
    const { key, members } = field;
    const value = `value${cells.size}`;
    const isChosen = chosen.includes(field);
    cells.set(field, members ? `toJson(${value})` : value);
    lines.push(`const ${value} = ${group}[${JSON.stringify(key)}];`);
    if (members) lines.push(`if (!isGroup(${value})) return;`);
    else if (field.value === null && !isChosen) lines.push(`if (${value} !== null) return;`);
    else lines.push(`if (typeof ${value} === 'object' && isGroup(${value})) return;`);
    // A group that is stored whole may hold anything.
    if (members && (!isChosen || allFields(members).some((member) => chosen.includes(member)))) {
      readGroup(value, members);
    }
  }

  readGroup('item', fields);
  const row = chosen.map((field) => cells.get(field)).join(', ');
  const source = `return (item) => { let keys, count;\n${lines.join('\n')}\nreturn [${row}]; }`;
  return new Function('keyLists', 'isGroup', 'toJson', source)(keyLists, isGroup, toJson) as RowMaker;
}
