import { savedJobRoutes } from './saved-job-routes.js';

export const schedulerRoutes = [...savedJobRoutes];
