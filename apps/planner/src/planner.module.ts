import { Module } from '@nestjs/common';
import { REQUEST } from '@nestjs/core';
import { ServiceModule } from '#service';
import { Assignment } from './assignment.js';
import { Dispatcher } from './dispatcher.js';
import { NetworkPlanner } from './network-planner.js';
import { OrderReports } from './order-reports.js';
import { PlannerController } from './planner.controller.js';
import { Reports } from './reports.js';
import { Searches } from './searches.js';
import { Store } from './store.js';
import { Threads } from './threads.js';

const forEachNetwork = [
  { provide: Assignment, useExisting: REQUEST },
  NetworkPlanner,
  Searches,
  Dispatcher,
  Store,
  Reports,
  OrderReports,
];

@Module({
  imports: [
    ServiceModule.forRoot({
      name: 'planner',
      role: 'owner',
      restores: ['outages', 'plans', 'proposals', 'orders', 'live-buses'],
    }),
  ],
  controllers: [PlannerController],
  providers: [Threads, ...forEachNetwork],
})
export class PlannerModule {}
