// Each write service that runs alone has one end of the link to the other: it calls the other's port, and serves its
// own. The standalone process has neither module, so it serves no internal RPC.
import { Global, Module, type Provider } from '@nestjs/common';
import { LocaleRegistry, SourceReader } from '#contracts';
import { LOGGER, type Logger } from '../operations/index.js';
import { SETTINGS, type Settings } from '../settings/index.js';
import { LocalesRpcController, RemoteLocales } from './locales.js';
import { Peer } from './peer.js';
import { RemoteSources, SourcesRpcController } from './sources.js';

function peer(name: 'entities' | 'translations'): Provider {
  const useFactory = (settings: Settings, log: Logger): Peer => new Peer(name, settings, log);
  return { provide: Peer, inject: [SETTINGS, LOGGER], useFactory };
}

/** For translations: provides the SourceReader of an entities service in another process. */
@Global()
@Module({
  controllers: [LocalesRpcController],
  providers: [peer('entities'), { provide: SourceReader, useClass: RemoteSources }],
  exports: [SourceReader],
})
export class RemoteSourcesModule {}

/** For entities: provides the LocaleRegistry of a translations service in another process. */
@Global()
@Module({
  controllers: [SourcesRpcController],
  providers: [peer('translations'), { provide: LocaleRegistry, useClass: RemoteLocales }],
  exports: [LocaleRegistry],
})
export class RemoteLocalesModule {}
