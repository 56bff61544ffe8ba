import { Module } from '@nestjs/common';
import { ServiceModule } from '#service';
import { IngestService } from './ingest.service.js';

@Module({
  imports: [ServiceModule.forRoot({ name: 'ingest', role: 'owner' })],
  providers: [IngestService],
})
export class IngestModule {}
