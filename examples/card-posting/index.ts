import { defineApplication } from 'zbatch';
import { postTransaction } from './post-transaction.js';
import { writeReport } from './report.js';
import { createTables } from './tables.js';

export default defineApplication({
  artifacts: { createTables, postTransaction, writeReport },
});
