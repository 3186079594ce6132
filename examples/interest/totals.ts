export interface Totals {
  readonly accounts: number;
  readonly cents: number;
}

export const NOTHING: Totals = { accounts: 0, cents: 0 };

export const plus = (sum: Totals | null, more: Totals): Totals => ({
  accounts: (sum?.accounts ?? 0) + more.accounts,
  cents: (sum?.cents ?? 0) + more.cents,
});
