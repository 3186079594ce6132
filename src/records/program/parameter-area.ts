import { cobolMessages } from '../../messages/catalogue/cobol.js';
import { BadRecordError } from '../../messages/errors.js';
import { didYouMean } from '../../messages/near-name.js';
import { Decoding } from '../codec/decoding.js';
import { Encoding } from '../codec/encoding.js';
import { type Fields, isGiven } from '../codec/extent.js';
import { initialImage } from '../codec/initial-image.js';
import type { Plan } from '../codec/plan.js';
import { areaOf, type Item, lineage, membersOf } from '../copybook/model.js';

/** Spaces and zeros, as after INITIALIZE. */
function initializedImage(plan: Plan): Buffer {
  const image = initialImage(plan);
  const initialize = (item: Item, shift: number): void => {
    for (let entry = 0; entry < (item.occurs?.max ?? 1); entry++) {
      const here = shift + entry * item.size;
      if (item.type && item.type.kind !== 'text') plan.codecOf(item).write(image, item.offset + here, 0);
      for (const [first] of item.areas) initialize(first as Item, here);
    }
  };
  initialize(plan.root, 0);
  return image;
}

/** A program's parameters, in the storage that it is given. A field that the caller leaves out is initialized. */
export class ParameterArea extends Encoding {
  readonly #plan: Plan;
  readonly #storage: Buffer;
  readonly #decoding: Decoding;
  /** For each item, the keys that the object which holds it may have. */
  readonly #siblings: readonly ReadonlySet<string>[];
  /** The holder last found free of unknown keys in this call. */
  #checked: Fields | undefined;

  constructor(plan: Plan, storage: Buffer) {
    const signature = Symbol('parameters');
    super(plan, signature, false, { initial: initializedImage(plan), image: storage });
    this.#plan = plan;
    this.#storage = storage;
    const rules = { lenient: false, pad: false, maxLength: plan.root.size, onWarning() {} };
    this.#decoding = new Decoding(plan, undefined, rules);

    // The result of one call can be passed to the next.
    const keys = new Map([[plan.root, new Set([...keysOf(plan.root), 'returnCode'])]]);
    this.#siblings = plan.items.map((item) => {
      const group = holderOf(item) ?? plan.root;
      if (!keys.has(group)) keys.set(group, new Set(keysOf(group)));
      return keys.get(group) as Set<string>;
    });
  }

  write(parameters: Fields): void {
    this.#checked = undefined;
    this.fill(parameters);
  }

  read(): Record<string, unknown> {
    return this.#decoding.decode(this.#storage, 0, this.#plan.root.size, undefined);
  }

  override refused(index: number, at: number, value: unknown, problem: string, holder: Fields): void {
    if (value === undefined) this.#leftOut(index, holder);
    else super.refused(index, at, value, problem, holder);
  }

  override group(index: number, at: number, value: unknown, holder: Fields): Fields {
    if (value === undefined) this.#leftOut(index, holder);
    return super.group(index, at, value, holder);
  }

  override table(index: number, at: number, value: unknown, countAt: number, holder: Fields): readonly unknown[] {
    if (value === undefined) this.#leftOut(index, holder);
    return super.table(index, at, value, countAt, holder);
  }

  override area(index: number, at: number, holder: Fields, old: Fields, typeFieldAt: number): void {
    const views = areaOf(this.#plan.items[index] as Item);
    if (views.some((view) => isGiven(view, holder))) super.area(index, at, holder, old, typeFieldAt);
    else this.#leftOut(index, holder);
  }

  /** Beside a key that the record lacks, a missing field is most likely misspelt, and must not become zero. */
  #leftOut(index: number, holder: Fields): void {
    if (holder === this.#checked) return;
    const known = this.#siblings[index] as ReadonlySet<string>;
    for (const key in holder) {
      if (known.has(key)) continue;
      const name = holderOf(this.#plan.items[index] as Item)?.key ?? 'The USING list';
      throw new BadRecordError(cobolMessages.unknownField(name, key, didYouMean(key, known)));
    }
    this.#checked = holder;
  }
}

const keysOf = (group: Item) => membersOf(group).map(({ key }) => key as string);
const holderOf = (item: Item) => lineage(item).findLast((group) => group !== item && group.key !== undefined);
