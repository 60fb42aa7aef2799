import { Controller, Get } from '@nestjs/common';
import { Problem } from '#contracts';
import { Health } from './health.js';

@Controller('health')
export class HealthController {
  constructor(private readonly health: Health) {}

  @Get('live')
  live(): { status: string } {
    return { status: 'live' };
  }

  @Get('ready')
  async ready(): Promise<{ status: string }> {
    if (this.health.stopping) throw new Problem('unavailable', 'Not ready: stopping.', { retryAfter: 1 });
    const failing = await this.health.failing();
    if (failing.length > 0) throw new Problem('unavailable', `Not ready: ${failing.join(', ')}.`, { retryAfter: 1 });
    return { status: 'ready' };
  }
}
