import type { Compilable, CompiledQuery } from 'kysely';
import type { Tables } from '../schema.js';

export interface DeferredQuery extends CompiledQuery {
  readonly deferral: { readonly unlessOneChanged: (() => Error) | undefined };
}

/** For a change whose result nobody reads. In a transaction it may travel with the next: see `Connection.defer`. */
export async function defer(tx: Tables, change: Compilable, unlessOneChanged?: () => Error): Promise<void> {
  const deferred: DeferredQuery = { ...change.compile(), deferral: { unlessOneChanged } };
  await tx.executeQuery(deferred);
}
