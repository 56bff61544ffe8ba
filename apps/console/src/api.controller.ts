import {
  Controller,
  Get,
  Header,
  HttpCode,
  Inject,
  Param,
  Post,
  Req,
  Res,
  UnsupportedMediaTypeException,
  UseGuards,
} from '@nestjs/common';
import type { Request, Response } from 'express';
import type { Command } from '#events';
import { SETTINGS } from '#service';
import type { Settings } from '#settings';
import { Access, type Caller } from './access.js';
import { CallerGuard, Who } from './caller.guard.js';
import { CommandsService } from './commands.service.js';
import { ConsoleState } from './console-state.js';
import { streamEvents } from './event-stream.js';
import { openApiDocument } from './openapi.js';
import type { NetworkView, Overview, Session, TileView, TimelineEntry } from './views.js';

@Controller('api/v1')
export class DocumentController {
  @Get('openapi.json')
  document(): object {
    return openApiDocument();
  }
}

@Controller('api/v1')
@UseGuards(CallerGuard)
export class ApiController {
  constructor(
    @Inject(SETTINGS) private readonly settings: Settings,
    private readonly access: Access,
    private readonly state: ConsoleState,
    private readonly commands: CommandsService,
  ) {}

  @Get('session')
  session(@Who() caller: Caller): Session {
    const { baseMap } = this.settings.console;
    return {
      ...caller,
      tokens: this.access.usesTokens,
      baseMap: baseMap && { tiles: baseMap.tiles, style: baseMap.style, attribution: baseMap.attribution },
    };
  }

  @Get('overview')
  overview(): Overview {
    return this.state.overview();
  }

  @Get('networks/:network')
  network(@Param('network') id: string, @Req() request: Request): NetworkView {
    return this.state.view(id, request.hostname);
  }

  @Get('networks/:network/map')
  @Header('content-type', 'application/json')
  map(@Param('network') id: string): string {
    return this.state.network(id).map;
  }

  @Get('networks/:network/plans/:plan/tiles')
  tiles(@Param('network') id: string, @Param('plan') planId: string): TileView[] {
    return this.state.network(id).tiles(this.state.plan(id, planId));
  }

  @Get('networks/:network/timeline')
  timeline(@Param('network') id: string): TimelineEntry[] {
    return this.state.network(id).entries();
  }

  @Get('networks/:network/events')
  events(@Param('network') id: string, @Req() { hostname }: Request, @Res() response: Response): void {
    const { state } = this;
    const network = state.network(id);
    streamEvents(response, state.changes, () => {
      const overview = state.overview();
      const [orders, buses] = [network.board(), network.buses(overview.now)];
      return { overview, network: state.view(id, hostname), orders, buses, timeline: network.entries() };
    });
  }

  @Post('networks/:network/commands')
  @HttpCode(202)
  command(@Param('network') id: string, @Who() caller: Caller, @Req() request: Request): Promise<Command> {
    // A form on another site can send any body, but not with this type.
    if (!request.is('application/json')) throw new UnsupportedMediaTypeException('Send the command as application/json.');
    return this.commands.submit(id, caller.name, request.body);
  }
}
