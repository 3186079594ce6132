import { schedulerSite } from '../scheduler/scheduler-site.js';
import { runningJobsSuite } from './running-jobs-suite.js';

runningJobsSuite(schedulerSite());
