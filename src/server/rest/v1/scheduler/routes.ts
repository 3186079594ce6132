import { jobClassRoutes } from './job-class-routes.js';
import { pacingRoutes } from './pacing-routes.js';
import { savedJobRoutes } from './saved-job-routes.js';
import { scheduleRoutes } from './schedule-routes.js';
import { usageRoute } from './usage-route.js';

export const schedulerRoutes = [...savedJobRoutes, ...scheduleRoutes, ...jobClassRoutes, ...pacingRoutes, usageRoute];
