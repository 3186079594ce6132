import { tempFolder } from '../support/folders.js';
import { sqlSuite } from './sql-suite.js';

sqlSuite(() => `sqlite:${tempFolder()}/ledger.db`);
