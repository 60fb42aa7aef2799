// Loaded into a server with --import, so that a test learns from Fastify itself what is served.
import { subscribe } from 'node:diagnostics_channel';

subscribe('fastify.initialization', ({ fastify }) => {
  fastify.addHook('onRoute', ({ method, url, config }) => {
    console.log(`route ${JSON.stringify({ method, url, path: config?.route?.path })}`);
  });
});
