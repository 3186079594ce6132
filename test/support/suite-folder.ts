import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestProject } from 'vitest/node';

/** A folder for what all test files share. */
export function setup(project: TestProject) {
  if (!project.isRootProject()) return;
  const folder = mkdtempSync(join(tmpdir(), 'zbatch-suite-'));
  // Under root, PostgreSQL runs as another user.
  chmodSync(folder, 0o711);
  process.env.ZBATCH_SUITE_FOLDER = folder;
  return () => rmSync(folder, { recursive: true, force: true });
}
