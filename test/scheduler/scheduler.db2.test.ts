import { schedulerTables } from '../../src/repository/migrations/001/scheduler-tables.js';
import { recordStatements } from '../repository/repository-fixture.js';
import { useDb2 } from '../support/db2.js';
import { testWithDerby } from '../support/derby.js';
import { admissionSuite } from './admission-suite.js';
import { scheduleSuite } from './schedule-suite.js';
import { schedulerSite } from './scheduler-site.js';

const site = schedulerSite(useDb2());
const { statements } = recordStatements();

admissionSuite(site);
scheduleSuite(site);
testWithDerby(
  statements,
  schedulerTables.map(({ name }) => name),
);
