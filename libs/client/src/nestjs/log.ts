import { Logger } from '@nestjs/common';

export function log(error: unknown): void {
  new Logger('Phrasebook').warn(error instanceof Error ? error.message : error);
}
