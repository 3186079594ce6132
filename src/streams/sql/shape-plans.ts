import { compileRowMaker, type RowMaker } from './compile-row-maker.js';
import { type Field, fieldsOf, type Group, isGroup, toJson } from './item-fields.js';

const SHAPES_KEPT = 32;

/** Finds each item's plan, which is made once for all the items of one shape. */
export class ShapePlans<Plan extends { readonly chosen: readonly Field[] }> {
  readonly #known: { rowOf: RowMaker; plan: Plan }[] = [];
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
        this.#known.unshift({ rowOf: compileRowMaker(fields, plan.chosen), plan });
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
    for (const { rowOf, plan } of this.#known) {
      const row = rowOf(item);
      if (!row) continue;
      add(plan, row);
      return true;
    }
    return false;
  }
}
