import { defineApplication } from 'zbatch';
import { accountReader, accrualWriter, accrue, totalsCollector } from './sub-job.js';
import { accountRanges, openAccounts, reconciliation, totalsAnalyzer } from './top-job.js';

export default defineApplication({
  dataSources: { 'jdbc/bank': 'sqlite:bank.db' },
  artifacts: {
    'bank.OpenAccounts': openAccounts,
    'bank.AccountRanges': accountRanges,
    'bank.TotalsAnalyzer': totalsAnalyzer,
    'bank.Reconciliation': reconciliation,
    'bank.AccountReader': accountReader,
    'bank.Accrue': accrue,
    'bank.AccrualWriter': accrualWriter,
    'bank.TotalsCollector': totalsCollector,
  },
});
