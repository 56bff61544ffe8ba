import { Module } from '@nestjs/common';
import { ServiceModule } from '#service';
import { DetectorController } from './detector.controller.js';
import { DetectorMetrics } from './metrics.js';
import { Timetables } from './timetables.js';

@Module({
  imports: [
    ServiceModule.forRoot({ name: 'detector', role: 'owner', restores: ['checkpoints', 'outages', 'plans', 'live-buses'] }),
  ],
  controllers: [DetectorController],
  providers: [Timetables, DetectorMetrics],
})
export class DetectorModule {}
