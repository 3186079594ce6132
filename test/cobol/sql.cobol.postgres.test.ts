import { usePostgres } from '../support/postgres.js';
import { sqlSuite } from './sql-suite.js';

const postgres = usePostgres();
sqlSuite(() => postgres.newDatabase());
