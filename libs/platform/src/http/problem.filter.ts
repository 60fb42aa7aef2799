import { type ArgumentsHost, Catch, type ExceptionFilter, HttpException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { LIMITS, Problem, quote } from '#contracts';
import { toProblem } from '../errors.js';
import type { Logger } from '../operations/index.js';

export function sendProblem(reply: FastifyReply, problem: Problem): void {
  const { retryAfter, currentVersion } = problem.extras;
  if (retryAfter !== undefined) void reply.header('retry-after', retryAfter);
  if (problem.status === 401) void reply.header('www-authenticate', 'Bearer');
  if (currentVersion !== undefined) void reply.header('etag', `"${currentVersion}"`);
  void reply.code(problem.status).type('application/problem+json').send(JSON.stringify(problem));
}

/** The one place where an error becomes an HTTP answer. */
@Catch()
export class ProblemFilter implements ExceptionFilter {
  constructor(private readonly log: Logger) {}

  catch(err: unknown, host: ArgumentsHost): void {
    const reply = host.switchToHttp().getResponse<FastifyReply>();
    const problem = err instanceof HttpException ? fromFramework(err, reply) : toProblem(err);
    if (problem.status >= 500 && problem !== err) {
      this.log[problem.code === 'internal' ? 'error' : 'warn'](
        { err, requestId: reply.request.id },
        'A request failed',
      );
    }
    // Once part of an answer is out, only a broken connection tells the caller that it is not whole.
    if (reply.raw.headersSent) reply.raw.destroy();
    else sendProblem(reply, problem);
  }
}

function fromFramework(error: HttpException, { request }: FastifyReply): Problem {
  switch (error.getStatus()) {
    case 404:
      return new Problem(
        'route_not_found',
        `There is no route ${request.method} ${quote(request.url.replace(/\?.*/s, ''))}. /docs lists the routes.`,
      );
    case 413:
      return new Problem('too_large', `The body is larger than ${LIMITS.bodyBytes / 2 ** 20} MiB.`);
    case 415:
      return new Problem('unsupported_media_type', 'The Content-Type header is not a media type.');
    default:
      return error.getStatus() < 500 ? new Problem('unreadable', error.message) : toProblem(error);
  }
}
