import { useDb2 } from '../support/db2.js';
import { admissionSuite } from './admission-suite.js';
import { scheduleSuite } from './schedule-suite.js';
import { schedulerSite } from './scheduler-site.js';

const site = schedulerSite(useDb2());

admissionSuite(site);
scheduleSuite(site);
