import { sessionRoutes } from './session-routes.js';

export const consoleRoutes = [...sessionRoutes];
