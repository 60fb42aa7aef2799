import { type Caller, type ImportQuery, may, type Positions, type ProblemBody } from '#contracts';
import { type Counts, NO_COUNTS } from './report.js';

/**
 * A job reads its whole file into a table of units before it applies any. So a broken file changes nothing, and the
 * units of one translation are decided together wherever they stood, which makes a dry run exact.
 */
export type Phase = 'receiving' | 'reading' | 'applying' | 'done' | 'failed';

export interface ImportRequest {
  options: ImportQuery;
  /** The job writes with the rights that the uploader had at the upload. */
  caller: Caller;
  requestId: string;
  traceparent?: string | undefined;
}

/** A place among a job's units, which are in the order of their streams and then of the file. */
export interface Place {
  stream: string;
  number: number;
}

/** How far a job has come. It commits together with the work that it describes. */
export interface Checkpoint {
  progress: number;
  counts: Counts;
  /** The last unit that was decided. */
  after: Place;
  positions: Positions;
  /** The locales that the job has created translations in, or would have. */
  locales: string[];
  error?: ProblemBody;
}

export interface Job {
  id: string;
  request: ImportRequest;
  phase: Phase;
  bytes: number;
  checkpoint: Checkpoint;
}

/** A job in the hands of a worker, who can save it only until another claims it. */
export interface ClaimedJob extends Job {
  worker: string;
  /** Claims since the job last made progress. */
  attempts: number;
}

/** The part of a job's progress that reading the file stands for. */
export const READING_SHARE = 0.2;

export const START: Checkpoint = {
  progress: 0,
  counts: NO_COUNTS,
  after: { stream: '', number: 0 },
  positions: {},
  locales: [],
};

export function hasEnded({ phase }: Job): boolean {
  return phase === 'done' || phase === 'failed';
}

/** A job is seen by its uploader and by those who may publish, as long as their limits cover all that it could touch. */
export function maySee(caller: Caller, { caller: uploader, options }: ImportRequest): boolean {
  const permission = caller.name === uploader.name ? 'translate' : 'publish';
  const types = options.type === undefined ? uploader.types : [options.type];
  const locales = options.locale === undefined ? uploader.locales : [options.locale];
  return (
    may(caller, permission) &&
    (types?.every((type) => may(caller, permission, { type })) ?? !caller.types) &&
    (locales?.every((locale) => may(caller, permission, { locale })) ?? !caller.locales)
  );
}
