import { usePostgres } from '../../support/postgres.js';
import { outboxSuite } from './outbox-suite.js';

const postgres = usePostgres();

outboxSuite(() => postgres.newDatabase());
