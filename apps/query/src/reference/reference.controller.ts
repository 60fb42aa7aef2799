import { createReadStream } from 'node:fs';
import { createRequire } from 'node:module';
import { Controller, Get, Header, StreamableFile } from '@nestjs/common';
import { describeApi } from './openapi.js';

const PAGE = `<!doctype html>
<html lang="en">
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>Phrasebook API</title>
  <link rel="icon" href="data:,">
  <link rel="stylesheet" href="/docs/swagger-ui.css">
  <main id="reference"></main>
  <script src="/docs/swagger-ui.js"></script>
  <script src="/docs/start.js"></script>
</html>`;

const START = `SwaggerUIBundle({ url: '/openapi.json', dom_id: '#reference', deepLinking: true, validatorUrl: null });`;
const POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

/** The OpenAPI document, and a page for it that loads nothing from any other host. */
@Controller()
export class ReferenceController {
  private document: object | undefined;

  @Get('openapi.json')
  openApi(): object {
    return (this.document ??= describeApi());
  }

  @Get('docs')
  @Header('content-type', 'text/html; charset=utf-8')
  @Header('content-security-policy', POLICY)
  page(): string {
    return PAGE;
  }

  @Get('docs/start.js')
  @Header('content-type', 'text/javascript')
  start(): string {
    return START;
  }

  @Get('docs/swagger-ui.js')
  script(): StreamableFile {
    return asset('swagger-ui-bundle.js', 'text/javascript');
  }

  @Get('docs/swagger-ui.css')
  style(): StreamableFile {
    return asset('swagger-ui.css', 'text/css');
  }
}

function asset(name: string, type: string): StreamableFile {
  const path = createRequire(import.meta.url).resolve(`swagger-ui-dist/${name}`);
  return new StreamableFile(createReadStream(path), { type: `${type}; charset=utf-8` });
}
