import { Inject, Injectable } from '@nestjs/common';
import type { Counter } from 'prom-client';
import { LOGGER, type Logger, Metrics } from '#platform';
import type { Job } from './job.js';
import { JobRepository } from './job.repository.js';

const OUTCOMES = ['applied', 'unchanged', 'skipped', 'conflicts', 'refused'] as const;

/** What operators see of imports. */
@Injectable()
export class ImportMonitor {
  private readonly imports: Counter;
  private readonly units: Counter;

  constructor(
    metrics: Metrics,
    jobs: JobRepository,
    @Inject(LOGGER) private readonly log: Logger,
  ) {
    this.imports = metrics.counter('imports_total', 'Imports that have ended.', ['state']);
    this.units = metrics.counter('import_units_total', 'Units of ended imports, without dry runs.', ['outcome']);
    metrics.gauge('imports_open', 'Imports that are queued or running.', [], () => jobs.countWorkable());
  }

  ended({ id, phase: state, request: { requestId, options }, checkpoint: { counts, error } }: Job): void {
    const { dryRun } = options;
    this.imports.inc({ state });
    if (!dryRun) for (const outcome of OUTCOMES) this.units.inc({ outcome }, counts[outcome]);
    this.log.info({ job: id, requestId, state, dryRun, code: error?.code, ...counts }, 'An import ended');
  }
}
