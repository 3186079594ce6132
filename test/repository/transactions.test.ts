import { newSqliteUrl } from '../support/database.js';
import { describeTransactions } from './transaction-suite.js';

describeTransactions(newSqliteUrl);
