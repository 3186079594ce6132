import { recordStatements } from '../../repository/repository-fixture.js';
import { useDb2 } from '../../support/db2.js';
import { testWithDerby } from '../../support/derby.js';
import { databaseBrokerSuite } from './database-broker-suite.js';

const newUrl = useDb2();
const { statements } = recordStatements();

databaseBrokerSuite(newUrl);
testWithDerby(statements, ['MESSAGEQUEUE', 'QUEUEDMESSAGE']);
