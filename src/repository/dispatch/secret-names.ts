// A dispatcher has no applications, so executors tell it which parameters their jobs keep secret.
import { jsonBytes, parseJson } from '../columns.js';
import { transact } from '../dialect/transact.js';
import type { Tables } from '../schema.js';

/** Each job's patterns. */
export type SecretNames = readonly (readonly [job: string, patterns: readonly string[]])[];

/** The newest deployment's stand, and outlive their executor. */
export async function recordSecretNames(tables: Tables, AMCNAME: string, names: SecretNames): Promise<void> {
  const record = async (tx: Tables) => {
    const PATTERNS = jsonBytes(names);
    const first = tx.insertInto('SECRETNAMES').values({ AMCNAME, PATTERNS });
    await first.onConflict((conflict) => conflict.doNothing()).execute();
    await tx.updateTable('SECRETNAMES').set({ PATTERNS }).where('AMCNAME', '=', AMCNAME).execute();
  };
  await transact(tables, record, { isIdempotent: true });
}

export async function secretNamesOf(tables: Tables, appName: string): Promise<SecretNames> {
  const names = tables.selectFrom('SECRETNAMES').select('PATTERNS').where('AMCNAME', '=', appName);
  return parseJson<SecretNames>((await names.executeTakeFirst())?.PATTERNS ?? null) ?? [];
}
