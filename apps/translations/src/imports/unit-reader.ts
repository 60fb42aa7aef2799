import { Injectable } from '@nestjs/common';
import { Problem } from '#contracts';
import { readUnits } from '#exchange';
import { Database } from '#platform';
import { Addresser } from './address-unit.js';
import { type ClaimedJob, READING_SHARE } from './job.js';
import { JobRepository } from './job.repository.js';
import { storeNotes } from './notes.js';
import { Report } from './report.js';
import { CHUNK_BYTES, CHUNK_UNITS, stageUnits } from './staged-units.js';
import { StoredFile } from './stored-file.js';
import type { StagedUnit } from './unit.js';

/** The first phase of a job: from the stored file to the table of units. */
@Injectable()
export class UnitReader {
  constructor(
    private readonly database: Database,
    private readonly jobs: JobRepository,
  ) {}

  /** Reads to the end of the file, or until `signal` aborts. */
  async read(claimed: ClaimedJob, signal: AbortSignal): Promise<ClaimedJob> {
    const file = new StoredFile(this.database, claimed.id, claimed.bytes);
    const addresser = new Addresser(claimed.request);
    let job = claimed;
    let chunk = emptyChunk(job);
    let number = 0;
    try {
      const units = await readUnits(file, { encoding: job.request.options.encoding });
      for await (const unit of units) {
        if (signal.aborted) return job;
        // A parser cannot start in the middle, so a job that is taken up again passes over what is stored already.
        if (++number <= job.checkpoint.counts.units) continue;
        chunk.report.counts.units = number;
        const staged = addresser.address(unit, number, chunk.report);
        if (staged) chunk.units.push(staged);
        chunk.length += staged?.text.length ?? 0;
        if (number % CHUNK_UNITS !== 0 && chunk.length < CHUNK_BYTES) continue;
        job = await this.store(job, chunk, units.progress());
        chunk = emptyChunk(job);
      }
    } catch (error) {
      if (file.failure || !(error instanceof Problem)) throw file.failure ?? error;
      const checkpoint = { ...job.checkpoint, error: error.toJSON() };
      return this.jobs.save(this.database, { ...job, phase: 'failed', checkpoint });
    }
    return this.store({ ...job, phase: 'applying' }, chunk, 1);
  }

  private store(job: ClaimedJob, { units, report }: Chunk, fraction: number): Promise<ClaimedJob> {
    const checkpoint = { ...job.checkpoint, counts: report.counts, progress: READING_SHARE * fraction };
    return this.database.transaction(async (sql) => {
      const saved = await this.jobs.save(sql, { ...job, checkpoint });
      await stageUnits(sql, job.id, units);
      await storeNotes(sql, job.id, report.notes);
      return saved;
    });
  }
}

interface Chunk {
  units: StagedUnit[];
  /** Of their texts. */
  length: number;
  report: Report;
}

function emptyChunk({ checkpoint }: ClaimedJob): Chunk {
  return { units: [], length: 0, report: new Report(checkpoint.counts) };
}
