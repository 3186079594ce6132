import { type ArtifactContext, defineApplication } from 'zbatch';
import { accountReader, generate } from './account-file.js';
import { accountWriter } from './account-table.js';
import { type Account, wholeNumber } from './settings.js';
import { checkCount, checkPair, countPairs, pairReader } from './validation.js';

const DATABASE = 'sqlite:.zbatch/bonus-payout.db';

function addBonus({ job }: ArtifactContext) {
  const bonus = wholeNumber(job.properties, 'bonusAmount');
  return { processItem: (account: Account) => ({ ...account, balance: account.balance + bonus }) };
}

export default defineApplication({
  artifacts: {
    // An artifact logs under its ref, and this is the name that the sample's users look for in the job log.
    BonusPayout: generate,
    accountReader,
    addBonus,
    accountWriter,
    pairReader,
    checkPair,
    countPairs,
    checkCount,
  },
  // Used unless the site configures these names.
  dataSources: { 'jdbc/BonusPayoutDS': DATABASE, 'jdbc/bonus': DATABASE },
});
