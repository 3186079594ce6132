import { newSqliteUrl } from '../../support/database.js';
import { jobSuite } from './job-suite.js';
import { parameterSuite } from './parameter-suite.js';
import { readerSuite } from './reader-suite.js';
import { writerSuite } from './writer-suite.js';

readerSuite(newSqliteUrl, { bytes: 'BLOB', caseless: ['CREATE TABLE t (id INTEGER, k TEXT COLLATE NOCASE)'] });
writerSuite(newSqliteUrl);
parameterSuite(newSqliteUrl);
jobSuite(newSqliteUrl);
