import {
  type ArtifactContext,
  type Batchlet,
  type Parameterizer,
  parallelJobManagerContext,
  RollbackLogicalTXException,
  type SubJobAnalyzer,
  type Synchronization,
} from 'zbatch';
import { NOTHING, plus, type Totals } from './totals.js';

/** Makes up the accounts afresh. Every thousandth is overdrawn. */
export const openAccounts = ({ dataSource, properties }: ArtifactContext): Batchlet => ({
  async process() {
    const bank = dataSource();
    for (const table of ['accounts', 'accruals']) {
      await bank.execute(`DROP TABLE IF EXISTS ${table}`);
      await bank.execute(`CREATE TABLE ${table} (id INTEGER NOT NULL PRIMARY KEY, cents INTEGER NOT NULL)`);
    }
    for (let id = 1; id <= Number(properties.accounts); id++) {
      await bank.execute('INSERT INTO accounts VALUES (?, ?)', [id, id % 1000 === 0 ? -5000 : (id * 7919) % 900_000]);
    }
  },
});

export const accountRanges = ({ dataSource }: ArtifactContext): Parameterizer => ({
  async parameterize(_jobName, _txId, { subJobs }) {
    const [row] = await dataSource().query('SELECT MAX(id) AS highest FROM accounts');
    const subJobCount = Number(subJobs);
    const size = Math.ceil(Number(row?.highest) / subJobCount);
    const range = (_: unknown, index: number) => ({ firstAccount: index * size + 1, lastAccount: (index + 1) * size });
    return { subJobCount, subJobProperties: Array.from({ length: subJobCount }, range) };
  },
});

export function totalsAnalyzer(context: ArtifactContext): SubJobAnalyzer<Totals> {
  const shared = parallelJobManagerContext<Totals>(context);
  return { analyze: (_jobName, _txId, _subJobId, more) => shared.setUserData(plus(shared.getUserData(), more)) };
}

/** The job ends well only if the table holds what the sub-jobs said that they wrote. */
export function reconciliation(context: ArtifactContext): Synchronization {
  const totals = () => parallelJobManagerContext<Totals>(context).getUserData() ?? NOTHING;
  return {
    async beforeCompletion() {
      const [found] = await context
        .dataSource()
        .query('SELECT COUNT(*) AS accounts, SUM(cents) AS cents FROM accruals');
      if (Number(found?.accounts) !== totals().accounts || Number(found?.cents) !== totals().cents)
        throw new RollbackLogicalTXException('The table of accruals does not hold what the sub-jobs reported.');
    },
    afterCompletion(txId, status) {
      context.log.info(`${txId} ${status}: ${totals().cents} cents of interest on ${totals().accounts} accounts.`);
    },
  };
}
