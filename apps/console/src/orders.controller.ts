import { Controller, Get, Inject, Param, Query, UseGuards } from '@nestjs/common';
import { CLOCK } from '#service';
import type { Clock } from '#time';
import { CallerGuard } from './caller.guard.js';
import { ConsoleState } from './console-state.js';
import type { Board, BusView } from './views.js';

/** The dispatch board. Answers to it are commands. */
@Controller('api/v1')
@UseGuards(CallerGuard)
export class OrdersController {
  constructor(
    @Inject(CLOCK) private readonly clock: Clock,
    private readonly state: ConsoleState,
  ) {}

  @Get('networks/:network/orders')
  orders(@Param('network') id: string): Board {
    return this.state.network(id).board();
  }

  @Get('networks/:network/buses')
  buses(@Param('network') id: string): BusView[] {
    return this.state.network(id).buses(this.clock.now());
  }

  @Get('networks/:network/plans/:plan/orders')
  ordersUnder(@Param('network') id: string, @Param('plan') planId: string): Board {
    return this.state.network(id).boardUnder(this.state.plan(id, planId), this.clock.now());
  }

  @Get('networks/:network/plans/:plan/orders.html')
  printed(@Param('network') id: string, @Param('plan') planId: string, @Query('bus') bus?: string): string {
    return this.state.network(id).printedOrders(this.state.plan(id, planId), bus);
  }
}
