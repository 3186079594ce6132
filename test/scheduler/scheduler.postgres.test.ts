import { usePostgres } from '../support/postgres.js';
import { admissionSuite } from './admission-suite.js';
import { scheduleSuite } from './schedule-suite.js';
import { schedulerSite } from './scheduler-site.js';

const postgres = usePostgres();
const site = schedulerSite(() => postgres.newDatabase());

admissionSuite(site);
scheduleSuite(site);
