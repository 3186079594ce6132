import { copybookMessages } from '../../messages/catalogue/records.js';
import { descendants, type Item, type Literal, lineage, spanOf } from '../copybook/model.js';
import { CopybookError } from '../errors.js';
import { fieldProblems } from '../reasons.js';
import type { Plan } from './plan.js';

/** Whether the item may be left out of a record, because a VALUE clause says what it holds. */
export const hasDefault = (item: Item): boolean => lineage(item).some(({ value }) => value !== undefined);

/** What a new record starts from: spaces, and the VALUE clauses. */
export function initialImage(plan: Plan): Buffer {
  const image = Buffer.alloc(plan.root.size, plan.platform.page.space);
  // Backwards, so that a table's first entry is whole when it is repeated, and an area's first view wins.
  for (const item of descendants(plan.root).reverse()) {
    const { offset, size, value, type } = item;
    if (value) {
      const problem = writeLiteral(plan, item, value, image);
      if (problem)
        throw new CopybookError(
          copybookMessages.invalidEntry(item.where, item.name, `its VALUE does not fit: ${problem}`),
        );
    } else if (type?.kind === 'text' && (type.national || type.utf8Characters))
      plan.codecOf(item).write(image, offset, '');
    if (item.occurs) image.fill(Buffer.copyBytesFrom(image, offset, size), offset, offset + spanOf(item));
  }
  return image;
}

function writeLiteral(plan: Plan, item: Item, { kind, text, repeats }: Literal, image: Buffer): string | undefined {
  const { offset, size, type } = item;
  const { page } = plan.platform;
  if (type && type.kind !== 'text' && kind === 'number')
    return plan.codecOf(item).write(image, offset, text.replace(',', '.'));
  if (type?.kind === 'text' && kind !== 'hex') {
    return plan
      .codecOf(item)
      .write(image, offset, repeats ? ''.padEnd(type.utf8Characters ?? (type.national ? size / 2 : size), text) : text);
  }
  if (kind !== 'hex' && page.firstUnmappable(text))
    return fieldProblems.unmappable(page.firstUnmappable(text), page.name);
  const bytes = kind === 'hex' ? Buffer.from(text, 'hex') : page.encode(text);
  if (repeats && bytes.length > 0) image.fill(bytes, offset, offset + size);
  else if (bytes.length <= size) image.set(bytes, offset);
  else return fieldProblems.tooLong(bytes.length, size);
  return undefined;
}
