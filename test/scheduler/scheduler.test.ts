import { admissionSuite } from './admission-suite.js';
import { scheduleSuite } from './schedule-suite.js';
import { schedulerSite } from './scheduler-site.js';

const site = schedulerSite();

admissionSuite(site);
scheduleSuite(site);
