import { randomBytes } from 'node:crypto';
import { Controller, Get, Headers, Param, Res } from '@nestjs/common';
import type { Reply } from '#platform';
import { ConsoleFiles } from './console-files.js';

/** Listed one by one, so that any other path is still answered as an unknown route of the API. */
const PAGES = ['/', 'translate', 'entity', 'preview', 'files', 'settings'];

/** The nonce is for the style elements that the UI library makes. Trusted types forbid turning any string into markup. */
const policy = (nonce: string): string =>
  [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self' data:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
  ].join('; ');

/** The console's files hold no content, so they need no key: the page asks for one when the API does. */
@Controller()
export class ConsoleController {
  constructor(private readonly files: ConsoleFiles) {}

  @Get(PAGES)
  async page(@Res() reply: Reply): Promise<void> {
    const nonce = randomBytes(16).toString('base64');
    const page = await this.files.page(nonce);
    void reply
      .type('text/html; charset=utf-8')
      .header('content-security-policy', policy(nonce))
      .header('referrer-policy', 'same-origin')
      .header('cache-control', 'no-store')
      .send(page);
  }

  @Get('assets/:name')
  async asset(
    @Param('name') name: string,
    @Headers('accept-encoding') encodings: string | undefined,
    @Res() reply: Reply,
  ): Promise<void> {
    const { type, plain, gzipped } = await this.files.asset(name);
    const compress = /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/.test(encodings ?? '');
    if (compress) void reply.header('content-encoding', 'gzip');
    void reply
      .type(type)
      .header('cache-control', 'public, max-age=31536000, immutable')
      .header('vary', 'accept-encoding')
      .send(compress ? gzipped : plain);
  }
}
