import { Global, Module } from '@nestjs/common';

/** Provides the SourceReader of an entities service in another process. */
@Global()
@Module({})
export class RemoteSourcesModule {}

/** Provides the LocaleRegistry of a translations service in another process. */
@Global()
@Module({})
export class RemoteLocalesModule {}
