import { allFields, type Field, fieldsOf, type Group, isGroup, toJson } from './item-fields.js';

interface Step {
  readonly key: string;
  /** Where in the row the value goes. */
  readonly slots: readonly number[];
  readonly wasGroup: boolean;
  readonly wasNull: boolean;
  readonly members: readonly Step[] | undefined;
}

/** Makes rows of all the items that have the same fields as the one it was made from. */
class ItemShape {
  readonly #steps: readonly Step[];
  readonly #width: number;

  constructor(fields: readonly Field[], chosen: readonly Field[]) {
    const stepFor = (field: Field): Step => {
      const slots = chosen.flatMap((each, slot) => (each === field ? [slot] : []));
      // A group that is stored whole may hold anything.
      const descend = slots.length === 0 || allFields(field.members ?? []).some((member) => chosen.includes(member));
      const members = descend ? field.members?.map(stepFor) : undefined;
      return { key: field.key, slots, wasGroup: field.members !== undefined, wasNull: field.value === null, members };
    };
    this.#steps = fields.map(stepFor);
    this.#width = chosen.length;
  }

  /** Undefined if the item has other fields. */
  rowOf(item: Group): unknown[] | undefined {
    const row = new Array<unknown>(this.#width);
    return fill(row, item, this.#steps) ? row : undefined;
  }
}

function fill(row: unknown[], group: Group, steps: readonly Step[]): boolean {
  let count = 0;
  // for-in reads keys and values without allocating, which Object.entries cannot.
  for (const key in group) {
    const step = steps[count++];
    if (step?.key !== key) return false;
    let value = group[key];
    if (isGroup(value)) {
      if (!step.wasGroup || (step.members && !fill(row, value, step.members))) return false;
      if (step.slots.length > 0) value = toJson(value);
    } else if (step.wasGroup || (step.wasNull && value !== null && step.slots.length === 0)) {
      return false;
    }
    for (const slot of step.slots) row[slot] = value;
  }
  return count === steps.length;
}

const SHAPES_KEPT = 32;

/** Finds each item's plan, which is made once for all the items of one shape. */
export class ShapePlans<Plan extends { readonly chosen: readonly Field[] }> {
  readonly #known: { shape: ItemShape; plan: Plan }[] = [];
  readonly #planFor: (fields: readonly Field[]) => Plan;

  constructor(planFor: (fields: readonly Field[]) => Plan) {
    this.#planFor = planFor;
  }

  /** The items as rows, in order, in runs that share a plan. */
  runsOf(items: readonly unknown[]): { plan: Plan; rows: unknown[][] }[] {
    const runs: { plan: Plan; rows: unknown[][] }[] = [];
    let run: (typeof runs)[number] | undefined;
    const add = (plan: Plan, row: unknown[]) => {
      if (run?.plan !== plan) {
        run = { plan, rows: [] };
        runs.push(run);
      }
      run.rows.push(row);
    };
    for (const item of items) {
      const group = (isGroup(item) ? item : [item]) as Group;
      if (!this.#addKnown(group, add)) {
        const fields = fieldsOf(group);
        const plan = this.#planFor(fields);
        this.#known.unshift({ shape: new ItemShape(fields, plan.chosen), plan });
        this.#known.length = Math.min(this.#known.length, SHAPES_KEPT);
        add(
          plan,
          plan.chosen.map(({ value }) => (isGroup(value) ? toJson(value) : value)),
        );
      }
    }
    return runs;
  }

  #addKnown(item: Group, add: (plan: Plan, row: unknown[]) => void): boolean {
    for (const { shape, plan } of this.#known) {
      const row = shape.rowOf(item);
      if (!row) continue;
      add(plan, row);
      return true;
    }
    return false;
  }
}
