import { inspect } from 'node:util';
import { recordMessages } from '../../messages/catalogue/records.js';
import { BadRecordError } from '../../messages/errors.js';
import { nearName } from '../../messages/near-name.js';
import { areaOf, areaSpan, type Item, keyedItems, membersOf, type Occurs } from '../copybook/model.js';
import { BadFieldError, describePlace, type RecordPlace } from '../errors.js';
import { fieldProblems } from '../reasons.js';
import { compileEncoder, type Encoder, type EncodeSteps, NOTHING } from './compile-encoder.js';
import { type Extent, extentOf, type Fields, isGiven } from './extent.js';
import { hasDefault, initialImage } from './initial-image.js';
import { type Plan, pathOf } from './plan.js';
import { sourceOf } from './source.js';

const isObject = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const show = (value: unknown) => inspect(value, { depth: 0, maxStringLength: 60, maxArrayLength: 3, breakLength: 200 });

/** Runs the compiled encoder over an image, which starts as the record's own bytes if it still has them. */
export class Encoding implements EncodeSteps {
  readonly #plan: Plan;
  readonly #signature: symbol;
  readonly #lenient: boolean;
  readonly #encoder: Encoder;
  readonly #initial: Buffer;
  readonly #image: Buffer;
  #place: RecordPlace | undefined;
  /** What can only be judged once every field is written. */
  #checks: (() => void)[] = [];

  /** `storage` is for a caller that uses the image where it lies. */
  constructor(plan: Plan, signature: symbol, lenient: boolean, storage?: { initial: Buffer; image: Buffer }) {
    this.#plan = plan;
    this.#signature = signature;
    this.#lenient = lenient;
    this.#encoder = compileEncoder(plan);
    this.#initial = storage?.initial ?? initialImage(plan);
    this.#image = storage?.image ?? Buffer.from(this.#initial);
  }

  /** Writes the record's fields over a fresh image, and leaves it there. */
  fill(record: Fields): void {
    this.#image.set(this.#initial);
    this.#writeFields(record, NOTHING);
  }

  /** As many bytes as the record uses. */
  encode(record: object, place: RecordPlace | undefined): Buffer {
    if (!isObject(record)) throw new BadRecordError(recordMessages.notRecord(describePlace(place), show(record)));
    const source = sourceOf(record);
    this.#place = place;
    this.#image.set(this.#initial);
    if (source?.origin.signature !== this.#signature) return this.#pack(this.#write(record, NOTHING));

    const original = source.bytes();
    const old = source.origin.reread(original);
    const before = extentOf(this.#plan, old);
    this.#unpack(original, before);
    const after = this.#write(record, old);
    const bytes = this.#pack(after);
    if (after.length !== before.length || after.length === original.length) return bytes;
    // The record came with more than its fields use, or without its last spaces.
    if (original.length > after.length) return Buffer.concat([bytes, original.subarray(after.length)]);
    const isBlank = bytes.subarray(original.length).every((byte) => byte === this.#plan.platform.page.space);
    return isBlank ? bytes.subarray(0, original.length) : bytes;
  }

  #write(record: Fields, old: Fields): Extent {
    this.#writeFields(record, old);
    return extentOf(this.#plan, record);
  }

  #writeFields(record: Fields, old: Fields): void {
    if (this.#checks.length > 0) this.#checks = [];
    this.#encoder(record, old, this.#image, this);
    for (const check of this.#checks) check();
  }

  #unpack(original: Buffer, { runs }: Extent): void {
    let at = 0;
    for (const [start, end] of runs) {
      const copied = original.copy(this.#image, start, at, at + end - start);
      this.#image.fill(this.#plan.platform.page.space, start + copied, end);
      at += copied;
    }
  }

  #pack({ runs, length }: Extent): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    let at = 0;
    for (const [start, end] of runs) at += this.#image.copy(bytes, at, start, end);
    return bytes;
  }

  refused(index: number, at: number, value: unknown, problem: string, holder: Fields): void {
    const item = this.#item(index);
    if (value === undefined) {
      if (!hasDefault(item)) throw this.#missing(item, at, holder);
      this.#initial.copy(this.#image, at, at, at + item.size);
    } else if (value === null && this.#lenient) this.#image.fill(this.#plan.platform.page.space, at, at + item.size);
    else throw this.#error(item, at, fieldProblems.cannotHold(item.description, show(value), problem));
  }

  shared(index: number, at: number, value: unknown, holder: Fields): void {
    const item = this.#item(index);
    const codec = this.#plan.codecOf(item);
    const isThere = () => codec.same(value, codec.read(this.#image, at));
    let problem: string | undefined;
    // Bytes that already say this are kept, as another view may depend on exactly those.
    if (!isThere()) {
      const bytes = Buffer.allocUnsafe(item.size);
      problem = codec.write(bytes, 0, value);
      if (!problem) this.#image.set(bytes, at);
    }
    if (problem && value == null) this.refused(index, at, value, problem, holder);
    else {
      this.#checks.push(() => {
        if (isThere()) return;
        throw this.#error(
          item,
          at,
          problem
            ? fieldProblems.cannotHold(item.description, show(value), problem)
            : fieldProblems.viewsDisagree(show(value)),
        );
      });
    }
  }

  group(index: number, at: number, value: unknown, _holder: Fields): Fields {
    if (value === undefined || isObject(value)) return value ?? NOTHING;
    throw this.#error(this.#item(index), at, fieldProblems.notGroup(show(value)));
  }

  table(index: number, at: number, value: unknown, countAt: number, _holder: Fields): readonly unknown[] {
    const table = this.#item(index);
    const { max, count } = table.occurs as Occurs;
    const entries = value ?? (count ? [] : Array.from({ length: max }));
    if (!Array.isArray(entries)) throw this.#error(table, at, fieldProblems.notTable(show(value)));
    if (count ? entries.length > max : entries.length !== max) {
      throw this.#error(
        table,
        at,
        fieldProblems.entries(entries.length, `its OCCURS clause ${count ? 'allows' : 'needs'} ${max}`),
      );
    }
    if (count) {
      this.#checks.push(() => {
        const counted = `${this.#plan.codecOf(count).read(this.#image, countAt) ?? 'not a number'}`;
        if (counted !== `${entries.length}`)
          throw this.#error(
            table,
            at,
            fieldProblems.entries(entries.length, `${count.name ?? 'FILLER'} is ${counted}`),
          );
      });
    }
    return entries;
  }

  area(index: number, at: number, holder: Fields, old: Fields, typeFieldAt: number): void {
    const first = this.#item(index);
    const views = areaOf(first);
    const given = views.filter((view) => isGiven(view, holder));
    const before = views.filter((view) => isGiven(view, old));
    // Nothing of a view that was dropped may show through the one that takes its place.
    if (before.length > 0 && !before.some((view) => given.includes(view)))
      this.#initial.copy(this.#image, at, at, at + areaSpan(views));

    const branching = this.#plan.branchings.get(views);
    if (!branching) {
      const isAccounted = (view: Item) =>
        hasDefault(view) || keyedItems(view).every(({ key }) => holder[key as string] === null);
      if (given.length === 0 && !views.some(isAccounted)) throw this.#missing(keyedItems(first)[0] as Item, at, holder);
      return;
    }
    this.#checks.push(() => {
      const { field, select } = branching;
      const type = this.#plan.codecOf(field).read(this.#image, typeFieldAt);
      const choice = select(type);
      if (choice === undefined && given.length === 0 && this.#lenient) return;
      if (choice === undefined)
        throw this.#error(field, typeFieldAt, fieldProblems.noBranch(`${type}`, branching.values));
      const chosen = views[choice];
      const lacksChosen = chosen && keyedItems(chosen).length > 0 && !given.includes(chosen);
      const cannotShare = !chosen || this.#plan.gapTables.size > 0;
      if (lacksChosen || (cannotShare && given.some((view) => view !== chosen))) {
        throw this.#error(
          field,
          typeFieldAt,
          fieldProblems.otherBranch(
            `${type}`,
            chosen?.name,
            given.map((view) => view.name ?? 'FILLER'),
          ),
        );
      }
    });
  }

  #item(index: number): Item {
    return this.#plan.items[index] as Item;
  }

  #missing(item: Item, at: number, holder: Fields): BadFieldError {
    const known = new Set(membersOf(item.parent ?? item).map(({ key }) => key));
    const strangers = Object.keys(holder).filter((key) => !known.has(key));
    return this.#error(item, at, fieldProblems.missing(nearName(item.key ?? '', strangers)));
  }

  #error(item: Item, at: number, reason: string): BadFieldError {
    const field = pathOf(item, at).replace(item.occurs && !item.type ? /\[0]$/ : /$/, '');
    const message = recordMessages.cannotEncode(describePlace(this.#place), field, at, reason);
    return new BadFieldError(message, { record: this.#place?.number, field, offset: at });
  }
}
