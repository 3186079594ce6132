import { useDb2 } from '../support/db2.js';
import { sqlSuite } from './sql-suite.js';

sqlSuite(useDb2());
