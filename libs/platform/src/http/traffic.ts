import { Inject, Injectable } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { Problem } from '#contracts';
import { LOGGER, type Logger, Metrics, parseTraceparent, traceIdOf } from '../operations/index.js';
import { SETTINGS, type Settings } from '../settings/index.js';
import { sendProblem } from './problem.filter.js';

const SWEEP_MS = 500;
/** What nginx logs for a caller who left before the end of the answer. */
const ABANDONED = 499;

interface InHand {
  reply: FastifyReply;
  /** When the request was first seen to have arrived whole. */
  arrived: number | undefined;
  place: number;
}

/** The HTTP requests in hand. It times, counts and logs them, with one timer for all. */
@Injectable()
export class Traffic {
  /**
   * Not a Map. V8 chains the tables that a busy Map has outgrown, entries and all, so each finished request would
   * reach the old generation.
   */
  private readonly open: InHand[] = [];
  private readonly sweeper = setInterval(() => this.sweep(), SWEEP_MS).unref();
  private readonly durations;

  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    @Inject(LOGGER) private readonly log: Logger,
    metrics: Metrics,
  ) {
    const labels = ['method', 'route', 'status'];
    this.durations = metrics.histogram('http_request_duration_seconds', 'Time taken by HTTP requests.', labels);
    metrics.gauge('http_requests_open', 'HTTP requests in hand.', [], () => this.size);
  }

  get size(): number {
    return this.open.length;
  }

  track(reply: FastifyReply): void {
    const started = performance.now();
    const inHand = { reply, arrived: undefined, place: this.open.length };
    this.open.push(inHand);
    reply.raw.on('close', () => {
      this.forget(inHand);
      this.record(reply, performance.now() - started);
    });
  }

  /** Tells the callers that are still waiting not to use their connections again. */
  endKeepAlive(): void {
    for (const { reply } of this.open) if (!reply.raw.headersSent) reply.raw.setHeader('connection', 'close');
  }

  /** Answers every request whose answer has not begun. */
  giveUp(reason: string): void {
    for (const { reply } of [...this.open]) giveUp(reply, reason);
  }

  onApplicationShutdown(): void {
    clearInterval(this.sweeper);
  }

  /** A database that is frozen or cut off enforces no statement timeout. */
  private sweep(): void {
    const now = performance.now();
    const { answerTimeout } = this.settings;
    for (const inHand of [...this.open]) {
      const { reply, arrived } = inHand;
      // An answer that was queued behind another on a lost connection never closes.
      if (reply.request.raw.socket.destroyed) this.forget(inHand);
      else if (arrived === undefined) inHand.arrived = reply.request.raw.complete ? now : undefined;
      else if (now - arrived >= answerTimeout * 1000) giveUp(reply, `There was no answer within ${answerTimeout} s.`);
    }
  }

  private forget(inHand: InHand): void {
    if (this.open[inHand.place] !== inHand) return;
    const last = this.open.pop()!;
    if (last !== inHand) this.open[(last.place = inHand.place)] = last;
  }

  private record(reply: FastifyReply, ms: number): void {
    const { request } = reply;
    const { url, route: contract } = request.routeOptions.config;
    // The pattern, since a path holds ids and a query holds text.
    const route = contract?.path ?? url ?? 'unknown';
    const { method } = request;
    const status = reply.raw.writableFinished ? reply.statusCode : ABANDONED;
    this.durations.observe({ method, route, status }, ms / 1000);

    const isWrite = contract?.kind === 'versioned' || contract?.kind === 'batch';
    const level = isWrite && status !== 401 && status !== 429 ? 'info' : 'debug';
    if (!this.log.isLevelEnabled(level)) return;
    const traceId = traceIdOf(parseTraceparent(request.headers.traceparent));
    const caller = (request.caller as typeof request.caller | undefined)?.name;
    this.log[level]({ requestId: request.id, traceId, caller, method, route, status, ms: Math.round(ms) }, 'Answered');
  }
}

function giveUp(reply: FastifyReply, reason: string): void {
  if (reply.raw.headersSent) return;
  sendProblem(
    reply,
    new Problem('unavailable', `${reason} A write may or may not have been stored.`, { retryAfter: 1 }),
  );
}
