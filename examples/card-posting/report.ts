import { type ArtifactContext, type Batchlet, type DataSource, Decimal, textWriter, withProperties } from 'zbatch';
import { REASONS } from './rules.js';

/** What decimal_sum gives: null for no rows. */
type Sum = string | null;

interface Tally {
  count: number;
  negative: number;
  total: Sum;
}

type Totals = Record<'balance' | 'credit' | 'debit' | 'category_balance', Sum> & { categories: number };

const TALLY = 'SELECT count(*) AS count, total(amount < 0) AS negative, decimal_sum(amount) AS total FROM';

const money = (sum: Sum) => Decimal.from(sum ?? 0).round(2);
const line = (label: string, ...figures: unknown[]) =>
  label.padEnd(50) + figures.map((figure) => `${figure}`.padStart(17)).join('');

/** Works from the tables alone, so the report is the same whichever execution writes it. */
export function writeReport(context: ArtifactContext): Batchlet {
  const { path = 'report.txt' } = context.properties;
  return {
    async process() {
      const database = context.dataSource();
      const posted = await one<Tally>(database, `${TALLY} posted`);
      const rejected = await one<Tally>(database, `${TALLY} rejected`);
      const returnCode = rejected.count > 0 ? 4 : 0;
      const sections = [
        ['DAILY CARD POSTING'],
        await transactions(database, posted, rejected),
        await rejectedIds(database),
        await balances(database),
        await firstAccounts(database),
        [line('Return code', returnCode)],
      ];

      const file = textWriter(withProperties(context, { path, atomic: 'true' }));
      await file.open(null);
      file.writeItems([sections.map((lines) => lines.join('\n')).join('\n\n')]);
      await file.finish();
      return `${returnCode}`;
    },
  };
}

async function one<Row>(database: DataSource, sql: string, values?: unknown[]): Promise<Row> {
  return (await database.query<Row>(sql, values))[0] as Row;
}

async function transactions(database: DataSource, posted: Tally, rejected: Tally): Promise<string[]> {
  const lines = [
    line('Transactions', 'Count', 'Total'),
    line('Read', posted.count + rejected.count, money(posted.total).plus(money(rejected.total))),
    line('  negative', posted.negative + rejected.negative),
    line('Posted', posted.count, money(posted.total)),
    line('Rejected', rejected.count, money(rejected.total)),
  ];
  for (const [code, reason] of Object.entries(REASONS)) {
    const { count, total } = await one<Tally>(database, `${TALLY} rejected WHERE code = ?`, [Number(code)]);
    if (count > 0) lines.push(line(`  0${code} ${reason}`, count, money(total)));
  }
  return lines;
}

async function rejectedIds(database: DataSource): Promise<string[]> {
  const ids = async (order: string) => {
    const rows = await database.query<{ id: string }>(`SELECT transaction_id AS id FROM rejected ORDER BY ${order}`);
    return rows.length > 0 ? rows.map(({ id }) => id) : ['none'];
  };
  return [
    line('First rejected', ...(await ids('position LIMIT 3'))),
    line('Last rejected', ...(await ids('position DESC LIMIT 1'))),
  ];
}

async function balances(database: DataSource): Promise<string[]> {
  const before = await one<Totals>(database, 'SELECT * FROM opening_totals');
  const after = await one<Totals>(database, 'SELECT * FROM totals');
  return [
    line('Balances', 'Before', 'After'),
    line('Current balances', money(before.balance), money(after.balance)),
    line('Cycle credit', money(before.credit), money(after.credit)),
    line('Cycle debit', money(before.debit), money(after.debit)),
    line('Category balances', money(before.category_balance), money(after.category_balance)),
    line('Category records', before.categories, after.categories),
    line('  created', '', after.categories - before.categories),
  ];
}

async function firstAccounts(database: DataSource): Promise<string[]> {
  const accounts = await database.query(
    'SELECT account_id, balance, cycle_credit, cycle_debit FROM accounts ORDER BY account_id LIMIT 5',
  );
  return [
    line('First accounts', 'Balance', 'Cycle credit', 'Cycle debit'),
    ...accounts.map(({ account_id: id, ...amounts }) => line(`Account ${id}`, ...Object.values(amounts))),
  ];
}
