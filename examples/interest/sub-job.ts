import { setTimeout as sleep } from 'node:timers/promises';
import {
  type ArtifactContext,
  type BatchRecordProcessor,
  Decimal,
  type JDBCReaderPattern,
  type JDBCWriterPattern,
  type SubJobCollector,
  subJobContext,
} from 'zbatch';
import { plus, type Totals } from './totals.js';

export interface Amount {
  readonly id: number;
  readonly cents: number;
}

export function accountReader({ properties: { first, last } }: ArtifactContext): JDBCReaderPattern<Amount> {
  let fetched = Number(first) - 1;
  const after = (id: number) => {
    fetched = id;
    return { sql: 'SELECT id, cents FROM accounts WHERE id > ? AND id <= ? ORDER BY id', values: [id, Number(last)] };
  };
  return {
    getInitialLookupQuery: () => after(Number(first) - 1),
    getRestartQuery: (token) => after(Number(token)),
    getRestartTokens: () => String(fetched),
    fetchRecord(row) {
      fetched = Number(row.id);
      return { id: fetched, cents: Number(row.cents) };
    },
  };
}

/** An overdrawn account gets no interest, and gives return code 4. */
export function accrue(context: ArtifactContext): BatchRecordProcessor<Amount, Amount> {
  const { monthlyRate = '0', failAt, pauseMs } = context.properties;
  const rate = Decimal.from(monthlyRate);
  const sinceCheckpoint = subJobContext<Totals>(context);
  return {
    async processRecord({ id, cents }) {
      if (id === Number(failAt)) throw new Error(`Account ${id} fails, as failAt asked.`);
      if (Number(pauseMs) > 0) await sleep(Number(pauseMs));
      if (cents < 0) {
        context.step.persistentUserData = 'overdrawn';
        return null;
      }
      const interest = rate.times(cents).round(0).toNumber();
      sinceCheckpoint.setUserData(plus(sinceCheckpoint.getUserData(), { accounts: 1, cents: interest }));
      return { id, cents: interest };
    },
    completeProcessing: () => (context.step.persistentUserData === 'overdrawn' ? 4 : 0),
  };
}

export const accrualWriter = (): JDBCWriterPattern<Amount> => ({
  getSQLQuery: () => 'INSERT INTO accruals VALUES (?, ?)',
  writeRecord: (statement, { id, cents }) => statement.setValues(id, cents),
});

export function totalsCollector(context: ArtifactContext): SubJobCollector<Totals> {
  const sinceCheckpoint = subJobContext<Totals>(context);
  return {
    collect() {
      const totals = sinceCheckpoint.getUserData();
      sinceCheckpoint.setUserData(null);
      return totals;
    },
  };
}
