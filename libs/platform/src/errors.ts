import { Problem } from '#contracts';

/** A reason not to start or not to go on that an operator can fix. It is shown as one line, with no stack. */
export class SetupError extends Error {}

const UNREACHABLE =
  /^(ECONNREFUSED|ECONNRESET|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|08...|57P0.|25P03|25006)$/;
const UNREACHABLE_MESSAGE = /^Connection terminated|connection error and is not queryable|pool after calling end/;
/** Out of resources, a statement or lock timeout, a deadlock, a conflict on a replica. */
const BUSY = /^(53...|57014|55P03|40P01|40001)$/;

/** What to tell a caller about any error. The causes of `internal` ones belong in the log alone. */
export function toProblem(error: unknown): Problem {
  if (error instanceof Problem) return error;
  const { code = '', message = '' } = (error ?? {}) as { code?: string; message?: string };
  if (BUSY.test(code) || message.includes('timeout exceeded when trying to connect')) {
    return new Problem('overloaded', 'The database is too busy to answer in time.', { retryAfter: 1 });
  }
  if (UNREACHABLE.test(code) || UNREACHABLE_MESSAGE.test(message)) {
    const detail = 'The database cannot be reached. A write may or may not have been stored.';
    return new Problem('unavailable', detail, { retryAfter: 1 });
  }
  return new Problem('internal', 'Something went wrong on the server. Its log has the cause, under this request id.');
}
