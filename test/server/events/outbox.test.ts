import { join } from 'node:path';
import { tempFolder } from '../../support/folders.js';
import { outboxSuite } from './outbox-suite.js';

outboxSuite(() => `sqlite:${join(tempFolder(), 'repository.db')}`);
