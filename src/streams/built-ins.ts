import type { ArtifactFactory } from '../job/artifacts.js';

/** The artifacts that a job can name with no application code. */
export const builtIns: Readonly<Record<string, ArtifactFactory>> = {};
