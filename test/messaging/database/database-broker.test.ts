import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { databaseBrokerSuite } from './database-broker-suite.js';

const folder = mkdtempSync(join(tmpdir(), 'zbatch-broker-'));
afterAll(() => rmSync(folder, { recursive: true }));

databaseBrokerSuite(() => `sqlite:${join(folder, 'repository.db')}`);
