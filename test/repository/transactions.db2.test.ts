import { useEmulatedDb2 } from '../support/db2.js';
import { describeTransactions } from './transaction-suite.js';

// The suite makes a commit fail with a deferred constraint, which a real Db2 does not have.
describeTransactions(useEmulatedDb2().newUrl, (change) => `SELECT n FROM FINAL TABLE (${change})`);
