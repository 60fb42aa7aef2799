import { ConflictError, isTransient, unavailable } from './errors.js';

export interface Patience {
  timeoutMs: number;
  retries: number;
  signal?: AbortSignal | undefined;
}

const FIRST_PAUSE_MS = 100;
const MAX_PAUSE_MS = 5000;
const MAX_TIMER_MS = 2 ** 31 - 1;
const CONFLICT_RETRIES = 10;

/** Doubles with each failure. The jitter keeps clients that failed together from coming back together. */
export function backoff(failures: number): number {
  return Math.min(FIRST_PAUSE_MS * 2 ** failures, MAX_PAUSE_MS) * (0.5 + Math.random() / 2);
}

/** Ends early, and without an error, when the signal fires. */
export function pause(ms: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, signal?.aborted ? 0 : ms);
    signal?.addEventListener('abort', end);
  });
}

/** Repeats a call while it fails for a passing reason. One deadline covers all the tries and the pauses between them. */
export async function persevere<T>(
  { timeoutMs, retries, signal }: Patience,
  attempt: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const deadline = Date.now() + timeoutMs;
  const timeout = new AbortController();
  const expire = (): void => timeout.abort(unavailable(`Phrasebook did not answer within ${timeoutMs} ms.`));
  const timer = setTimeout(expire, Math.min(timeoutMs, MAX_TIMER_MS));
  const stop = signal ? AbortSignal.any([signal, timeout.signal]) : timeout.signal;
  try {
    for (let failures = 0; ; failures++) {
      stop.throwIfAborted();
      try {
        return await attempt(stop);
      } catch (error) {
        stop.throwIfAborted();
        if (!isTransient(error) || failures >= retries) throw error;
        const wait = (error.extras.retryAfter ?? 0) * 1000 + backoff(failures);
        if (Date.now() + wait >= deadline) throw error;
        await pause(wait, stop);
      }
    }
  } finally {
    clearTimeout(timer);
  }
}

/** Runs a read and the write that depends on it, and runs both again if someone else wrote in between. */
export async function retryOnConflict<T>(readAndWrite: () => Promise<T>, retries = CONFLICT_RETRIES): Promise<T> {
  for (let failures = 0; ; failures++) {
    try {
      return await readAndWrite();
    } catch (error) {
      if (!(error instanceof ConflictError) || failures >= retries) throw error;
      await pause(backoff(failures) / 10);
    }
  }
}
