import { randomUUID } from 'node:crypto';
import { status, type StatusObject } from '@grpc/grpc-js';
import { ANONYMOUS, authorize, type Caller } from '#contracts';
import type { Authenticator, RateLimiter } from '../access/index.js';
import { toProblem } from '../errors.js';
import type { Logger, Metrics, Overload } from '../operations/index.js';
import { pathOf, type Rpc } from './rpcs.js';
import { toStatus } from './status.js';

/** What happens before and after every call, whatever its RPC. */
export class Gate {
  private readonly calls;

  constructor(
    private readonly authenticator: Authenticator,
    private readonly limiter: RateLimiter,
    private readonly overload: Overload,
    metrics: Metrics,
    private readonly log: Logger,
  ) {
    this.calls = metrics.counter('grpc_requests_total', 'gRPC calls that have ended.', ['method', 'code']);
  }

  /** Throws a refusal. */
  async admit({ permission }: Rpc, authorization: string | undefined): Promise<Caller> {
    if (permission === 'service') this.authenticator.authenticateService(authorization);
    if (permission === 'service' || permission === 'public') return ANONYMOUS;
    const caller = await this.authenticator.authenticate(authorization);
    this.limiter.take(caller);
    authorize(caller, permission);
    this.overload.check('views');
    return caller;
  }

  /** Throws if a credential that was admitted has since expired or been revoked. */
  async recheck({ permission }: Rpc, authorization: string | undefined): Promise<void> {
    if (permission !== 'service' && permission !== 'public') await this.authenticator.authenticate(authorization);
  }

  /** The one place where an error becomes a gRPC status. */
  refuse(rpc: Rpc, err: unknown): StatusObject {
    const problem = toProblem(err);
    const refusal = toStatus(problem);
    if (problem.status >= 500 && problem !== err) {
      const requestId = randomUUID();
      refusal.metadata.set('x-request-id', requestId);
      this.log[problem.code === 'internal' ? 'error' : 'warn']({ err, requestId, rpc: pathOf(rpc) }, 'A call failed');
    }
    return refusal;
  }

  count(rpc: Rpc, code: status): void {
    this.calls.inc({ method: pathOf(rpc), code: status[code] });
  }
}
