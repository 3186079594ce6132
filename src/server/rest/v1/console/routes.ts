import { jobRoutes } from './job-routes.js';
import { logRoute } from './log-route.js';
import { overviewRoutes } from './overview-routes.js';
import { facetsRoute } from './search-routes.js';
import { sessionRoutes } from './session-routes.js';

export const consoleRoutes = [...sessionRoutes, ...overviewRoutes, facetsRoute, ...jobRoutes, logRoute];
