import { usePostgres } from '../support/postgres.js';
import { repositorySuite } from './repository-suite.js';

const postgres = usePostgres();
const newUrl = () => postgres.newDatabase();

repositorySuite(newUrl);
