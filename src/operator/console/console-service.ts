import type { Tables } from '../../repository/schema.js';
import type { BatchService } from '../batch-service.js';
import type { Launcher } from '../launcher.js';

/** What the console's pages read, for the caller of one `BatchService`. */
export class ConsoleService {
  protected readonly tables: Tables;
  protected readonly launcher: Launcher;
  protected readonly service: BatchService;

  constructor(tables: Tables, launcher: Launcher, service: BatchService) {
    this.tables = tables;
    this.launcher = launcher;
    this.service = service;
  }
}
