import type { MigrationInterface, QueryRunner } from 'typeorm';
import { INTAKE_TABLES_V1 } from '#messaging';

export class CreateIntake1797746400000 implements MigrationInterface {
  async up(runner: QueryRunner): Promise<void> {
    await runner.query(INTAKE_TABLES_V1);
  }

  down(): Promise<void> {
    return Promise.reject(new Error('Undoing this migration would lose the messages that are waiting.'));
  }
}
