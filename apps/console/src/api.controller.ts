import {
  Controller,
  Get,
  Header,
  HttpCode,
  NotFoundException,
  Param,
  Post,
  Req,
  Res,
  UnsupportedMediaTypeException,
  UseGuards,
} from '@nestjs/common';
import type { Request, Response } from 'express';
import type { Command } from '#events';
import { ServiceContext } from '#service';
import { Access, type Caller } from './access.js';
import { CallerGuard, Who } from './caller.guard.js';
import { CommandDesk } from './command-desk.js';
import { streamEvents } from './event-stream.js';
import { openApiDocument } from './openapi.js';
import { Picture } from './picture.js';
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
    private readonly context: ServiceContext,
    private readonly access: Access,
    private readonly picture: Picture,
    private readonly desk: CommandDesk,
  ) {}

  @Get('session')
  session(@Who() caller: Caller): Session {
    const { baseMap } = this.context.settings.console;
    return {
      ...caller,
      tokens: this.access.usesTokens,
      baseMap: baseMap && { tiles: baseMap.tiles, style: baseMap.style, attribution: baseMap.attribution },
    };
  }

  @Get('overview')
  overview(): Overview {
    return this.picture.overview();
  }

  @Get('networks/:network')
  network(@Param('network') id: string, @Req() request: Request): NetworkView {
    return this.picture.view(id, request.hostname);
  }

  @Get('networks/:network/map')
  @Header('content-type', 'application/json')
  map(@Param('network') id: string): string {
    return this.picture.network(id).map;
  }

  @Get('networks/:network/plans/:plan/tiles')
  tiles(@Param('network') id: string, @Param('plan') planId: string): TileView[] {
    const tiles = this.picture.network(id).findTiles(planId);
    if (!tiles) throw new NotFoundException('That plan is not in force, held or previewed.');
    return tiles;
  }

  @Get('networks/:network/timeline')
  timeline(@Param('network') id: string): TimelineEntry[] {
    return this.picture.network(id).entries();
  }

  @Get('networks/:network/events')
  events(@Param('network') id: string, @Req() { hostname }: Request, @Res() response: Response): void {
    const { picture } = this;
    const network = picture.network(id);
    streamEvents(response, picture.changes, () => ({
      overview: picture.overview(),
      network: picture.view(id, hostname),
      timeline: network.entries(),
    }));
  }

  @Post('networks/:network/commands')
  @HttpCode(202)
  command(@Param('network') id: string, @Who() caller: Caller, @Req() request: Request): Promise<Command> {
    // A form on another site can send any body, but not with this type.
    if (!request.is('application/json')) throw new UnsupportedMediaTypeException('Send the command as application/json.');
    return this.desk.submit(id, caller.name, request.body);
  }
}
