import { useDb2 } from '../support/db2.js';
import { repositorySuite } from './repository-suite.js';

repositorySuite(useDb2());
