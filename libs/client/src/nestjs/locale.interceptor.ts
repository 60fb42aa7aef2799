import { type CallHandler, type ExecutionContext, HttpException, type NestInterceptor } from '@nestjs/common';
import { catchError, Observable } from 'rxjs';
import { Problem } from '#contracts/problem';
import { withLocale } from '../locale/context.js';
import { log } from './log.js';
import type { RequestLocale } from './request-locale.js';

/** The application's own caller can act on these. A refused key, say, is a fault of the application, and stays a 500. */
const PASSED_ON = new Set<number>([400, 404, 409, 412, 413, 422, 503]);

/** What Express's response and Fastify's reply have in common. */
interface HttpResponse {
  getHeader(name: string): unknown;
  header(name: string, value: string): unknown;
}

/** An interceptor and not middleware, so that it covers every transport, and a resolver sees whom the guards let in. */
export class LocaleInterceptor implements NestInterceptor {
  constructor(private readonly locale: RequestLocale) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const scope = { locale: await this.locale.of(context), defaultLocale: this.locale.default };
    const handled = new Observable((subscriber) => withLocale(scope, () => next.handle().subscribe(subscriber)));
    if (context.getType() !== 'http') return handled;

    const response = context.switchToHttp().getResponse<HttpResponse>();
    const vary = [response.getHeader('vary') ?? [], this.locale.vary].flat().join(', ');
    if (vary) response.header('vary', vary);
    return handled.pipe(
      catchError((error: unknown) => {
        if (!(error instanceof Problem && PASSED_ON.has(error.status))) throw error;
        if (error.status !== 503) throw new HttpException(error.toJSON(), error.status, { cause: error });
        // The detail names Phrasebook's address, which is for the log and not for the application's users.
        log(error);
        const detail = 'Localized text is not available at the moment. Try again later.';
        throw new HttpException({ ...error.toJSON(), detail }, error.status, { cause: error });
      }),
    );
  }
}
